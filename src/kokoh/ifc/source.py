"""Open an IFC file as people save it, or say why it cannot be used."""

import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import ifcopenshell
import ifcopenshell.util.unit

from kokoh.errors import InputError
from kokoh.ifc import step_text

MAX_FILE_BYTES = 1_000_000_000  # also of the model inside an .ifczip

_EXPORT_AGAIN = "Export the model again as IFC2X3, IFC4 or IFC4X3."
_COMMENTS = r"(?:\s|/\*.*?\*/)*"
_START = re.compile(_COMMENTS + r"ISO-10303-21\s*;", re.DOTALL)
_END = re.compile(r"ENDSEC\s*;" + _COMMENTS + r"END-ISO-10303-21", re.DOTALL)
_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'")
# Labels of drafts, addenda and older releases, and the schema that reads them.
_SCHEMA_OF_LABEL = (("IFC2X4", "IFC4"), ("IFC2X", "IFC2X3"), ("IFC4X", "IFC4X3_ADD2"), ("IFC4", "IFC4"))
_OTHER_FORMATS = (
    (b"%PDF", "a PDF"),
    (b"AC10", "a DWG drawing"),
    (b"\xd0\xcf\x11\xe0", "a Revit or Office file"),
    (b"<?xml", "XML, and ifcXML is not read"),
    (b"version https://git-lfs", "a Git LFS pointer to the model"),
)


@dataclass(frozen=True, eq=False)
class Source:
    """One input file. Entities have the same numbers in `file` as in `data`."""

    path: Path
    stem: str
    file: ifcopenshell.file
    data: bytes  # the STEP bytes as given, unzipped; UTF-16, which no IFC tool reads, becomes UTF-8
    metres_per_unit: float
    parse_errors: tuple[str, ...] = ()


def open_source(path: Path) -> Source:
    data = _step_bytes(path)
    text = step_text.decode(data)
    _require_whole_step(path, data, text)
    if data.startswith(step_text.UTF16_MARKS):
        data = text.encode()
    ifcopenshell.get_log()  # reading the log empties it
    file = _parse(path, text)
    errors = tuple(line.rpartition("] ")[2] for line in ifcopenshell.get_log().splitlines() if "[error]" in line)
    return Source(path, path.stem, file, data, _metres_per_unit(path, file), errors)


def _step_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the path of an .ifc or .ifczip file.")
    try:
        _require_size(path, path.stat().st_size, "is")
        with path.open("rb") as stream:
            if stream.read(2) == b"PK":
                return _unzipped(path)
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the path, and put it in quotes if it has spaces.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Close any program that holds it.") from error


def _require_size(path: Path, size: int, verb: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{path.name} {verb} {size / 1e6:,.0f} MB, over the limit of {MAX_FILE_BYTES / 1e6:,.0f} MB. "
            "Export the structure and walls without furniture and services."
        )


def _unzipped(path: Path) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            models = [member for member in archive.infolist() if _is_model(PurePosixPath(member.filename))]
            if len(models) != 1:
                raise InputError(
                    f"{path.name} is a zip archive with {len(models)} .ifc files, where an .ifczip holds one. "
                    "Unzip it and give the .ifc files themselves."
                )
            _require_size(path, models[0].file_size, "unzips to")
            with archive.open(models[0]) as stream:
                return stream.read(models[0].file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise InputError(f"{path.name} is a zip archive that is cut off or damaged. Copy it again.") from error
    except (RuntimeError, NotImplementedError) as error:
        raise InputError(
            f"{path.name} is a zip archive with a password or an unusual compression. Unzip it and give the .ifc file."
        ) from error


def _is_model(name: PurePosixPath) -> bool:
    return name.suffix.lower() == ".ifc" and not name.name.startswith("._")  # macOS adds such twins


def _require_whole_step(path: Path, data: bytes, text: str) -> None:
    if not text or text.isspace():
        raise InputError(f"{path.name} is empty. {_EXPORT_AGAIN}")
    if not _START.match(text):
        if path.suffix.lower() == ".toml":
            raise InputError(f"{path.name} is a project file, not a model. Give it after --project.")
        known = (f"it is {name}" for magic, name in _OTHER_FORMATS if magic in data[:32])
        cause = next(known, "it does not begin with ISO-10303-21")
        raise InputError(f"{path.name} is not an IFC file: {cause}. {_EXPORT_AGAIN}")
    if not _END.search(text[-10_000:]):
        raise InputError(
            f"{path.name} is cut off: it does not end with END-ISO-10303-21. Copy, download or export it again."
        )


def _relabelled(path: Path, text: str) -> str:
    found = _SCHEMA.search(text)
    if not found:
        raise InputError(f"{path.name} names no schema in its header. {_EXPORT_AGAIN}")
    label = found[1].strip().upper()
    schema = next((schema for start, schema in _SCHEMA_OF_LABEL if label.startswith(start)), None)
    if schema is None:
        raise InputError(f"{path.name} has the schema {found[1][:40]!r}, which Kokoh does not read. {_EXPORT_AGAIN}")
    return text if schema == found[1] else text[: found.start(1)] + schema + text[found.end(1) :]


def _parse(path: Path, text: str) -> ifcopenshell.file:
    try:
        text = _relabelled(path, step_text.with_standard_strings(text))
    except ValueError as error:
        raise InputError(f"{path.name} is damaged: {error}. {_EXPORT_AGAIN}") from error
    try:
        file = ifcopenshell.file.from_string(text)
        whole = bool(file.good())
    except (RuntimeError, ifcopenshell.Error) as error:
        raise InputError(f"{path.name} is damaged: its header cannot be read. {_EXPORT_AGAIN}") from error
    # At some faults of syntax the parser stops without a word.
    last = re.findall(r";\s*#(\d+)\s*=", text[-1_000_000:])[-20:]
    if not whole or (last and set(map(int, last)).isdisjoint(file.entity_names())):
        raise InputError(f"{path.name} is damaged: a fault of syntax stops it being read to its end. {_EXPORT_AGAIN}")
    return file


def _metres_per_unit(path: Path, file: ifcopenshell.file) -> float:
    try:
        unit = ifcopenshell.util.unit.get_project_unit(file, "LENGTHUNIT") if file.by_type("IfcProject") else None
        if unit is None and file.by_type("IfcCartesianPoint"):
            raise InputError(f"{path.name} states no length unit, so its sizes cannot be known. {_EXPORT_AGAIN}")
        scale = float(ifcopenshell.util.unit.calculate_unit_scale(file))
    except (AttributeError, TypeError, KeyError, RuntimeError) as error:
        raise InputError(f"{path.name} has a length unit that cannot be read. {_EXPORT_AGAIN}") from error
    if not 1e-7 < scale < 1e4:
        raise InputError(f"{path.name} has a length unit of {scale:g} m, which cannot be right. {_EXPORT_AGAIN}")
    return scale
