"""Install Kokoh from a built wheel and from a git URL, and run each from a folder outside the checkout.

Run it with a Python that has Kokoh's dependencies. The git URL gives what is committed.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
OUTPUTS = {"shophouse.checked.ifc", "issues.bcf", "results.json", "report.html", "results.xlsx"}


def check_with(requirement, folder):
    packages, desk = folder / "packages", folder / "proyek ruko é"
    subprocess.run([*PIP, "install", "--no-deps", "--target", packages, requirement], check=True)
    desk.mkdir()
    for suffix in (".ifc", ".toml"):
        shutil.copy(ROOT / "samples" / f"shophouse{suffix}", desk)
    # A legacy console, and a default encoding that is not UTF-8.
    legacy = {"PYTHONIOENCODING": "cp437", "LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    environment = os.environ | legacy | {"PYTHONPATH": str(packages)}
    where = "import kokoh, pathlib, sys; sys.exit(not pathlib.Path(kokoh.__file__).is_relative_to(sys.argv[1]))"
    subprocess.run([sys.executable, "-c", where, packages], cwd=desk, env=environment, check=True)
    command = [sys.executable, "-m", "kokoh", "check", "shophouse.ifc", "--lang", "id"]
    subprocess.run(command, cwd=desk, env=environment, check=True, stdout=subprocess.DEVNULL)
    if missing := OUTPUTS - {path.name for path in (desk / "shophouse-kokoh").iterdir()}:
        sys.exit(f"Installed from {requirement}, Kokoh did not write {', '.join(sorted(missing))}.")
    print(f"Installed from {requirement}, Kokoh checks a model.")


with tempfile.TemporaryDirectory() as scratch:
    subprocess.run([*PIP, "wheel", "--no-deps", "--wheel-dir", scratch, ROOT], check=True)
    check_with(next(Path(scratch).glob("*.whl")), Path(scratch, "wheel"))
    if (ROOT / ".git").exists():
        check_with(f"git+{ROOT.as_uri()}", Path(scratch, "git"))
