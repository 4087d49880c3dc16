"""Read a BCF file as viewers write it, or say why it cannot be used. Nothing is unpacked to the disk."""

import lzma
import posixpath
import re
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from lxml import etree

from kokoh.errors import InputError

MAX_UNZIPPED_BYTES = 1_000_000_000
MAX_XML_BYTES = 50_000_000
MARKUP_FILE = "markup.bcf"

_EXPORT_AGAIN = "Export the issues again as BCF 2.1 or 3.0."
_INSTANCE = "{http://www.w3.org/2001/XMLSchema-instance}"
_FALSE_UTF16 = re.compile(rb"""\A(<\?xml[^>]*encoding=["'])utf-16""", re.IGNORECASE)
_CONTROL_REFERENCE = re.compile(rb"&#x0*(?:[0-8BCEF]|1[0-9A-F]);", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class BcfFile:
    """Files by their names in the archive. Every markup and viewpoint is known to parse."""

    name: str
    topics: Mapping[str, Mapping[str, bytes]]  # by folder; each holds a MARKUP_FILE
    shared: Mapping[str, bytes]  # what belongs to no topic: the project, its lists of words, its documents


def read_bcf(path: Path) -> BcfFile:
    """Quick, so that it can refuse a file before a check begins."""
    files = _from_its_root(_unzipped(path))
    folders = {
        posixpath.dirname(name): name
        for name in files
        if name.count("/") == 1 and posixpath.basename(name).lower() == MARKUP_FILE
    }
    if not folders and "bcf.version" not in map(str.lower, files):
        raise InputError(f"{path.name} is a zip archive, but holds no BCF topics. {_EXPORT_AGAIN}")
    topics: dict[str, dict[str, bytes]] = {folder: {} for folder in folders}
    shared = {}
    for name, data in files.items():
        folder, _, within = name.partition("/")
        markup = name == folders.get(folder)
        content = _sound_xml(path, name, data, markup=markup) if markup or name.lower().endswith(".bcfv") else data
        if folder in topics:
            topics[folder][MARKUP_FILE if markup else within] = content
        else:
            shared[name] = content
    return BcfFile(path.name, topics, shared)


def parsed(data: bytes) -> etree._Element | None:
    """Less the namespace that some viewers give BCF's own elements. None unless it is plain, well-formed XML."""
    if len(data) > MAX_XML_BYTES:
        return None
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, remove_blank_text=True)
    try:
        root = etree.fromstring(data.lstrip(b" \t\r\n"), parser)
    except etree.XMLSyntaxError:
        return None
    if root.getroottree().docinfo.doctype:
        return None
    if namespace := etree.QName(root).namespace:
        for element in root.iter(f"{{{namespace}}}*"):
            element.tag = etree.QName(element).localname
    for hint in ("schemaLocation", "noNamespaceSchemaLocation"):
        root.attrib.pop(_INSTANCE + hint, None)
    etree.cleanup_namespaces(root)
    return root


def _sound_xml(path: Path, name: str, data: bytes, *, markup: bool) -> bytes:
    """Mends two habits of .NET's writer: UTF-8 that is labelled UTF-16, and the control characters of pasted text."""
    data = _CONTROL_REFERENCE.sub(b" ", _FALSE_UTF16.sub(rb"\1utf-8", data))
    root = parsed(data)
    if root is None:
        raise InputError(f"{path.name} is damaged: {name} is not plain, well-formed XML. {_EXPORT_AGAIN}")
    if markup and root.find("Topic") is None:
        raise InputError(f"{path.name} is damaged: {name} holds no topic. {_EXPORT_AGAIN}")
    return data


def _unzipped(path: Path) -> dict[str, bytes]:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the path of a BCF file, such as {path / 'issues.bcf'}.")
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.filename.endswith(("/", "\\"))]
            if sum(member.file_size for member in members) > MAX_UNZIPPED_BYTES:
                raise InputError(
                    f"{path.name} unzips to more than {MAX_UNZIPPED_BYTES / 1e6:,.0f} MB. "
                    "Export the issues again without their largest attachments."
                )
            return {_safe(path, member.filename): _content(archive, member) for member in members}
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the path, and put it in quotes if it has spaces.") from None
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError) as error:
        raise InputError(f"{path.name} is not a BCF file, or is cut off or damaged. {_EXPORT_AGAIN}") from error
    except RuntimeError as error:
        raise InputError(f"{path.name} has a password or an unusual compression. {_EXPORT_AGAIN}") from error
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror or error}. Close any program that holds it."
        ) from error


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Never more than the size that it declares."""
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def _safe(path: Path, name: str) -> str:
    """Names are written again, so none may lead out of the archive when a viewer unpacks it."""
    plain = posixpath.normpath(name.replace("\\", "/").lstrip("/"))
    if plain.split("/")[0] == ".." or plain[1:2] == ":":
        raise InputError(f"{path.name} is damaged: it holds a file outside itself, {name}. {_EXPORT_AGAIN}")
    return plain


def _from_its_root(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """A file that was unzipped and zipped again lies one folder down, and macOS adds twins to it."""
    kept = {name: data for name, data in files.items() if not name.startswith("__MACOSX/")}
    versions = [name for name in kept if posixpath.basename(name).lower() == "bcf.version"]
    root = min(versions, key=len, default="")[: -len("bcf.version")]
    return {name.removeprefix(root): data for name, data in kept.items()}
