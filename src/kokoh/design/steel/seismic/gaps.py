"""Members that resist the earthquake in a way that these rules do not cover. None of them may pass."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from kokoh.arrays import Floats
from kokoh.building.model import Role
from kokoh.checks import Check
from kokoh.design.outcome import ElementDesign
from kokoh.design.steel.seismic.braces import is_held
from kokoh.design.steel.seismic.setting import AXES, Setting
from kokoh.design.steel.seismic.sheet import Sheet
from kokoh.design.steel.seismic.statics import IN_PLANE, landings, pulls
from kokoh.notes import Finding, Severity
from kokoh.structure import Diagonal

_SAME_TIER_M = 0.6
_NOT_STEEL = (
    "These members of a steel seismic system are not of steel. They were designed for the forces of the analysis, "
    "but not for the full strength of the braces, links or beams that they hold. Check that by hand."
)
_DISOWNED = (
    'It has detailing = "gravity", but such members take over a quarter of the earthquake force in its storey. '
    "Remove that override, or pin the beams and take out the braces that are not meant to resist it."
)
_UPRIGHT_LINK = (
    "Braces end on a post that hangs from a beam. SNI 7860 has no rules for such an upright link. "
    "Take the braces up to the beam, or check the post, the braces and the beam by hand."
)
_TIERS = (
    "The braces stand in tiers, with no floor or cross beam to hold the columns between them. Check the columns and "
    "struts by hand for the forces of one tier that yields first, or hold the columns sideways at each tier."
)


def mark_stray_braces(setting: Setting, sheet: Sheet, axis: int, diagonals: Iterable[Diagonal]) -> None:
    advice = (
        "It takes a part of the earthquake, but the system has no braces, and its R is too high for them. "
        f"State a braced or dual system as building.system_{AXES[axis]}, or take the brace out."
    )
    _mark(setting, sheet, (frame for each in diagonals for frame in each.frames), "B2", advice)


def mark_disowned(setting: Setting, sheet: Sheet, frames: Iterable[int]) -> None:
    _mark(setting, sheet, frames, "B2", _DISOWNED)


def mark_bare_storeys(setting: Setting, sheet: Sheet, axis: int, levels: Iterable[int], *, steel_only: bool) -> None:
    """The columns under these floors."""
    basis, bare = setting.basis, set(levels)
    if not bare:
        return
    heights = basis.structure.model.nodes[basis.layout.joints, 2].mean(axis=1)
    within = [frame for frame in basis.layout.column_below.values() if setting.storey(heights[frame]) in bare]
    columns = setting.bending(axis, within)
    advice = (
        f"Columns take most of this storey's shear along {AXES[axis]}, but they make no steel moment frame, and the "
        "system's R is too high for them. Carry its braces, walls or moment beams through the storey."
    )
    _mark(setting, sheet, (frame for frame in columns if frame in basis.member_of or not steel_only), "B2", advice)


def mark_upright_links(setting: Setting, sheet: Sheet, diagonals: Iterable[Diagonal]) -> list[Diagonal]:
    """Returns the braces that end at none."""
    layout, others = setting.basis.layout, []
    for diagonal in diagonals:
        _, (joint, _) = pulls(setting, diagonal)
        if joint in layout.column_below or joint in layout.beams or joint not in layout.column_above:
            others.append(diagonal)
            continue
        post = layout.column_above[joint]
        beams = (frame for span, _ in setting.spans_at.get(int(layout.joints[post, 1]), ()) for frame in span.frames)
        _mark(setting, sheet, (*diagonal.frames, post, *beams), "F3.1", _UPRIGHT_LINK)
    return others


def mark_tiers(setting: Setting, sheet: Sheet, diagonals: Sequence[Diagonal], clause: str) -> None:
    """Where a column that is not held square to the frame has braces both above and below."""
    layout, nodes = setting.basis.layout, setting.basis.structure.model.nodes
    feet, heads = nodes[np.array([each.ends for each in diagonals])].swapaxes(0, 1)
    for diagonal in diagonals:
        for joint, pull in pulls(setting, diagonal):
            if joint not in layout.column_below or joint not in layout.column_above:
                continue
            across = np.array([-pull[1], pull[0]]) / np.linalg.norm(pull[:2])
            if is_held(setting, joint, across):
                continue
            apart = (ends - nodes[joint] for ends in (feet, heads))
            if all((np.hypot(each[:, :2] @ across, each[:, 2]) <= _SAME_TIER_M).any() for each in apart):
                struts = (frame for span, *_ in landings(setting, joint, pull) for frame in span.frames)
                _mark(setting, sheet, (layout.column_below[joint], layout.column_above[joint], *struts), clause, _TIERS)


def mark_not_steel(setting: Setting, sheet: Sheet, diagonals: Iterable[Diagonal], hinged: Iterable[int]) -> None:
    """What holds these braces, down to the ground, and the beams that hinge at these joints. Pedestals are left out."""
    basis, layout = setting.basis, setting.basis.layout
    heights = basis.structure.model.nodes[:, 2]
    base_m = min(floor.z_m - floor.height_m / 2 for floor in basis.structure.floors)
    spans_at = _other_spans(setting)
    frames = {layout.column_below[j] for j in hinged if j in layout.column_below and heights[j] > base_m}
    loaded = set()
    for joint, pull in (end for each in diagonals for end in pulls(setting, each) if heights[end[0]] > base_m):
        loaded.add(joint)
        loaded.update(span.joints[end] for span, *_ in landings(setting, joint, pull) for end in (0, -1))
        for span in (span for span in spans_at.get(joint, ()) if _takes(setting, span, joint, pull)):
            frames.update(span)
            loaded.update(layout.joints[[span[0], span[-1]], [0, 1]].tolist())
    while loaded:
        below = {layout.column_below[j] for j in loaded if j in layout.column_below and heights[j] > base_m}
        frames, loaded = frames | below, {int(layout.joints[frame, 0]) for frame in below}
    if others := sorted(frame for frame in frames if frame not in basis.member_of):
        sheet.notes.append(Finding("composite-system", Severity.SERIOUS, _NOT_STEEL, basis.elements(others)))
        _mark(setting, sheet, others, "G, H", _NOT_STEEL)


def _other_spans(setting: Setting) -> dict[int, list[tuple[int, ...]]]:
    """By joint, the frames of each span that reaches it and is not all of steel."""
    layout, found = setting.basis.layout, defaultdict(list)
    for line in layout.lines:
        if line.role is Role.BEAM and not all(frame in setting.basis.member_of for frame in line.frames):
            for frames in (line.frames[start:stop] for start, stop in setting.between_holds(line)):
                for joint in set(layout.joints[list(frames)].ravel().tolist()):
                    found[joint].append(frames)
    return found


def _takes(setting: Setting, span: Sequence[int], joint: int, pull: Floats) -> bool:
    """Whether a brace lands between the span's ends, or pulls along it from one."""
    layout = setting.basis.layout
    inwards: Iterator[Floats] = (
        layout.axes[span[-end], 0] * (1 - 2 * end) for end in (0, 1) if layout.joints[span[-end], end] == joint
    )
    return all(way[:2] @ pull[:2] > IN_PLANE * np.linalg.norm(pull[:2]) for way in inwards)


def _mark(setting: Setting, sheet: Sheet, frames: Iterable[int], clause: str, advice: str) -> None:
    check = Check(
        id="seismic.arrangement",
        title="Seismic design of this arrangement",
        clause=setting.edition.cite(clause),
        advice=advice,
        strength=False,
    )
    # The frames need not be of steel, so any member will do to bring them to their elements.
    if marked := tuple(frames):
        sheet.parts[0].append((marked, ElementDesign((check,))))
