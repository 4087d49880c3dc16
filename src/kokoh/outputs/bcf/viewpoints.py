"""The XML of a viewpoint: Kokoh's own, and other people's carried from one version of BCF to the other."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from lxml import etree
from lxml.builder import E

from kokoh.arrays import Floats
from kokoh.outputs.bcf.reading import parsed
from kokoh.outputs.bcf.thread import Xml, blank, plain_guid, remove, serialised, wrap

_FIELD_OF_VIEW_2_1 = (45.0, 60.0)
_USUAL_ASPECT_RATIO = "1.6"


@dataclass(frozen=True, eq=False, kw_only=True)
class Viewpoint:
    """In metres, in the model's world coordinates."""

    eye: Floats
    ahead: Floats
    up: Floats
    field_of_view_degrees: float
    aspect_ratio: float
    cut_at: Floats | None = None  # everything above this point is clipped
    selected: Sequence[str] = ()
    shown: Sequence[str] = ()  # all else is hidden, unless this is empty
    colours: Mapping[str, Sequence[str]] | None = None


def viewpoint_xml(view: Viewpoint, *, guid: str, version: str) -> bytes:
    components = [_components(view, version)] if view.shown else []
    root = E.VisualizationInfo(*components, _camera(view, version), Guid=guid)
    if view.cut_at is not None:
        root.append(E.ClippingPlanes(E.ClippingPlane(_xyz("Location", view.cut_at), _xyz("Direction", (0, 0, 1)))))
    return serialised(root)


def converted(data: bytes, version: str, overview: Viewpoint) -> bytes:
    """The same bytes, if they suit the version. One with no camera gets the overview's in 3.0, which needs one."""
    root = parsed(data)
    if root is None:
        return data
    before = etree.tostring(root)
    if "Guid" in root.attrib:
        root.set("Guid", plain_guid(root.get("Guid")))
    if version == "2.1":
        _to_2_1(root)
    else:
        _to_3_0(root, overview)
    return data if etree.tostring(root) == before and b"<Vis" in data and b"xmlns=" not in data else serialised(root)


def _to_2_1(root: Xml) -> None:
    for aspect in root.findall("*/AspectRatio"):
        for angle in aspect.getparent().iterfind("FieldOfView"):
            angle.text = _within_2_1(angle.text or "")
        remove([aspect])
    for colour in root.iterfind("Components/Coloring/Color[Components]"):
        colour[:] = colour.findall("Components/Component")
        colour.set("Color", colour.get("Color", "").upper())
    remove(blank(root, "Lines", "Components/Selection", "Components/Coloring", "Components/Visibility/Exceptions"))
    for components in root.iterfind("Components"):
        if components.find("Visibility") is None and components.find("Component") is None:
            components.insert(
                len(components) - len(components.findall("Coloring")), E.Visibility(DefaultVisibility="true")
            )
        for hints in components.findall("Visibility/ViewSetupHints"):
            components.insert(0, hints)
    for bitmaps in root.findall("Bitmaps"):
        for kind in bitmaps.iterfind("Bitmap/Format"):
            kind.tag, kind.text = "Bitmap", (kind.text or "").upper()
        root.extend(bitmaps.findall("Bitmap"))
    remove(blank(root, "Bitmaps"))


def _within_2_1(degrees: str) -> str:
    least, most = _FIELD_OF_VIEW_2_1
    try:
        return f"{min(most, max(least, float(degrees))):g}"
    except ValueError:
        return f"{most:g}"


def _to_3_0(root: Xml, overview: Viewpoint) -> None:
    cameras = [*root.findall("PerspectiveCamera"), *root.findall("OrthogonalCamera")]
    remove(cameras[1:])
    if not cameras:
        root.insert(len(root.findall("Components")), _camera(overview, "3.0"))
    elif cameras[0].find("AspectRatio") is None:
        cameras[0].append(E.AspectRatio(_USUAL_ASPECT_RATIO))
    for hints in root.findall("Components/ViewSetupHints"):
        if hints.getparent().find("Visibility") is None:
            hints.addnext(E.Visibility(DefaultVisibility="true"))
        hints.getparent().find("Visibility").insert(0, hints)
    for colour in root.iterfind("Components/Coloring/Color"):
        wrap(colour, "Component", "Components", "Component")
    remove(blank(root, ".//OriginatingSystem", ".//AuthoringToolId"))
    for kind in root.iterfind("Bitmap/Bitmap"):
        kind.tag, kind.text = "Format", (kind.text or "").lower()
    wrap(root, "Bitmap", "Bitmaps", "Bitmap")


def _camera(view: Viewpoint, version: str) -> Xml:
    return E.PerspectiveCamera(
        _xyz("CameraViewPoint", view.eye),
        _xyz("CameraDirection", view.ahead),
        _xyz("CameraUpVector", view.up),
        E.FieldOfView(f"{view.field_of_view_degrees:g}"),
        *([] if version == "2.1" else [E.AspectRatio(f"{view.aspect_ratio:g}")]),
    )


def _components(view: Viewpoint, version: str) -> Xml:
    """Naming what is shown also hides the ceilings, glazing and furniture of which Kokoh knows nothing."""
    hints = E.ViewSetupHints(SpacesVisible="false", SpaceBoundariesVisible="false", OpeningsVisible="false")
    visibility = E.Visibility(_with_components("Exceptions", view.shown), DefaultVisibility="false")
    components = E.Components(visibility)
    if view.selected:
        components.insert(0, _with_components("Selection", view.selected))
    lists = {colour: _with_components("Components", guids) for colour, guids in (view.colours or {}).items() if guids}
    if lists:
        colours = (E.Color(*(each if version == "2.1" else [each]), Color=colour) for colour, each in lists.items())
        components.append(E.Coloring(*colours))
    (components if version == "2.1" else visibility).insert(0, hints)
    return components


def _with_components(tag: str, guids: Iterable[str]) -> Xml:
    """Parsed, which is far quicker than built. A well-formed GlobalId has nothing to escape."""
    items = "".join(f'<Component IfcGuid="{guid}"/>' for guid in guids)
    return etree.fromstring(f"<{tag}>{items}</{tag}>")


def _xyz(tag: str, values: Iterable[float]) -> Xml:
    return E(tag, *(E(axis, f"{value:.6f}") for axis, value in zip("XYZ", values, strict=True)))
