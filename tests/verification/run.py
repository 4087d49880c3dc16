"""Set Kokoh up in .venv, run the validation tests, write docs/verification.md: `python tests/verification/run.py`."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "samples"))

import environment

environment.prepare("test", optional="opensees")
environment.run(str(Path(__file__).with_name("page.py")), "tests", "docs/verification.md")
