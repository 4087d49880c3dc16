"""Tell the user what was guessed, dropped or unreadable: one finding for each kind, with all its elements."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kokoh.building.classify import BAR_ROLES, STRUCTURAL_ROLES, Doubt, Verdict
from kokoh.building.drawing import ALWAYS_LISTED, Product
from kokoh.building.evidence import Evidence
from kokoh.building.forms import Form
from kokoh.building.materials import CONCRETE, STEEL
from kokoh.building.model import Role
from kokoh.building.steel.names import contradicts
from kokoh.building.steel.remarks import grade_assumptions, section_assumptions
from kokoh.building.steel.section import Kind
from kokoh.notes import Assumption, Finding, Severity
from kokoh.project.settings import Materials


@dataclass(frozen=True, eq=False)
class Case:
    """A product, and all that was made of it."""

    product: Product
    evidence: Evidence
    verdict: Verdict
    form: Form
    element: int | None  # its index in the building, if it is listed


@dataclass(frozen=True)
class _Remark:
    code: str
    severity: Severity
    what: str
    remedy: str


_EXPORT = "Export them again, as plain extrusions or meshes."
_DOUBTS = {
    Doubt.FROM_SHAPE: _Remark(
        "role-from-shape",
        Severity.WARNING,
        "Taken as structure from their shape and material alone",
        "Give them their IFC class, or override the role of any that are not.",
    ),
    Doubt.WALL_AS_LOAD: _Remark(
        "wall-taken-as-load",
        Severity.WARNING,
        "Taken as weight only, since nothing shows them to be structural concrete walls",
        'If they are, override them with role = "wall".',
    ),
    Doubt.WALL_AS_CONCRETE: _Remark(
        "wall-taken-as-concrete",
        Severity.SERIOUS,
        "Taken as concrete walls that brace the frame, though their material is unknown",
        'Settle it with an override, role = "wall" or role = "load".',
    ),
    Doubt.CONFINING: _Remark(
        "confining-member",
        Severity.NOTE,
        "Taken as weight only, as kolom praktis, ring beams or lintels",
        "Override the role of any that belong to the frame.",
    ),
    Doubt.CASING: _Remark(
        "column-casing",
        Severity.NOTE,
        "Taken as casings round other columns",
        "Override the role of any that carry load.",
    ),
    Doubt.UNKNOWN_PROXY: _Remark(
        "proxy-ignored",
        Severity.WARNING,
        "Left out, since nothing tells what they are or weigh",
        "Give them a class or a material, or override their role.",
    ),
    Doubt.FITTING: _Remark(
        "fittings-ignored",
        Severity.NOTE,
        "Left out as bolts, plates and other small fittings",
        "Override the role of any that matter.",
    ),
}
_NO_STRUCTURE = _Remark(
    "body-unreadable", Severity.SERIOUS, "Missing from the structure, with no body that can be measured", _EXPORT
)
_NO_WEIGHT = _Remark("body-unreadable", Severity.WARNING, "Not weighed, with no body that can be read", _EXPORT)
_UNCUT = _Remark("openings-not-cut", Severity.WARNING, "Read whole, since their cuts could not be made", _EXPORT)
_UNCUT_WALL = replace(_UNCUT, severity=Severity.SERIOUS)
_BORROWED = _Remark(
    "body-from-axis",
    Severity.WARNING,
    "Drawn only as a line, and given the section of their type below it",
    "Check them in the model: they may lie wholly inside other elements.",
)
_VARIES = _Remark(
    "section-varies",
    Severity.NOTE,
    "Tapered, haunched or stepped, and taken with their smaller section",
    "Override the section if another should stand for them.",
)
_SECTION_NAMED = _Remark(
    "section-from-name",
    Severity.WARNING,
    "Drawn as solid blocks, and given the steel section that their names hold",
    "Override the section of any whose name is out of date.",
)
_SECTION_MISNAMED = _Remark(
    "section-misnamed",
    Severity.WARNING,
    "Named as one steel section but drawn as another, and taken as drawn",
    "Correct the model, or override the section.",
)
_SECTION_UNKNOWN = _Remark(
    "section-unknown",
    Severity.WARNING,
    "Of steel, with a section of no kind that can be checked",
    'Override it with the real one, such as section = "WF 400x200x8x13".',
)
_NO_MATERIAL = _Remark(
    "material-missing",
    Severity.WARNING,
    "The model names no material that fits, so it was taken from the class and shape",
    "Name the material in the model, or override it.",
)
_NO_STRENGTH = _Remark(
    "material-missing",
    Severity.NOTE,
    "The material has no strength, so the project's was used",
    "Name the grade in the model, such as K-300 or BJ 37, or set it under [materials].",
)
_SIZE_UNUSED = _Remark(
    "override-unused",
    Severity.NOTE,
    "Given a section or thickness that their role has no use for",
    "Narrow the selector, or set the role too.",
)
_LOAD_UNUSED = _Remark(
    "override-unused",
    Severity.SERIOUS,
    "Given a floor load that is not applied, since they are not slabs",
    "Select the slab, or give dead_kn and live_kn.",
)
_BARS_UNUSED = _Remark(
    "override-unused",
    Severity.SERIOUS,
    "Given bars that are not checked, since the key is for another kind of element",
    "Slabs, stairs and footings take top_mat and bottom_mat; columns take bars; beams take top and bottom.",
)
_MAT_ROLES = (Role.SLAB, Role.STAIR, Role.FOOTING)
_SAME_ID = _Remark(
    "globalid-repeated",
    Severity.WARNING,
    "Sharing GlobalIds, so that a viewer may show the wrong one",
    "Export the model again with new GlobalIds.",
)


def findings(cases: Sequence[Case]) -> Iterator[Finding]:
    groups: dict[_Remark, list[Case]] = defaultdict(list)
    ids = Counter((case.product.source, case.product.guid) for case in cases if case.element is not None)
    alike: dict[Hashable, list[list[Case]]] = {}
    for case in cases:
        product = case.product
        key = case.evidence, id(case.verdict), product.unreadable, product.borrowed, product.uncut
        if key not in alike:
            alike[key] = [groups[remark] for remark in _remarks(case)]
        for group in alike[key]:
            group.append(case)
        if case.element is not None and ids[case.product.source, case.product.guid] > 1:
            groups[_SAME_ID].append(case)
    for remark, case in dict.fromkeys(_misdirected(cases)):
        groups[remark].append(case)
    for remark, group in groups.items():
        elements = tuple(case.element for case in group if case.element is not None)
        yield Finding(remark.code, remark.severity, f"{remark.what}: {_listed(group)}. {remark.remedy}", elements)
    yield from _files_apart(cases)


def _remarks(case: Case) -> Iterator[_Remark]:
    product, verdict, form = case.product, case.verdict, case.form
    wanted = verdict.role is not Role.IGNORED or verdict.doubt is Doubt.UNKNOWN_PROXY
    if verdict.doubt in _DOUBTS and product.mesh:
        yield _DOUBTS[verdict.doubt]
    if verdict.role in STRUCTURAL_ROLES and not (form.bars or form.walls or form.slabs):
        yield _NO_STRUCTURE
    elif verdict.role in STRUCTURAL_ROLES:
        if verdict.stuff_guessed:
            yield _NO_MATERIAL
        elif form.strength_guessed:
            yield _NO_STRENGTH
        figure = case.evidence.figure
        if verdict.role in BAR_ROLES and figure and figure.bars.varies and not product.settings.section:
            yield _VARIES
        yield from _steel_remarks(case)
    elif product.mesh is None and (product.unreadable or product.kind in ALWAYS_LISTED) and wanted:
        yield _NO_WEIGHT
    unused = (
        (product.settings.section and not form.bars)
        or (product.settings.thickness_mm and not (form.walls or form.slabs or verdict.role is Role.STAIR))
        or (product.settings.footing and verdict.role is not Role.FOOTING)
    )
    if unused and product.mesh and verdict.role is not Role.IGNORED:
        yield _SIZE_UNUSED
    if product.borrowed:
        yield _BORROWED
    if product.uncut and verdict.role is not Role.IGNORED:
        yield _UNCUT_WALL if verdict.role is Role.WALL else _UNCUT


def _steel_remarks(case: Case) -> Iterator[_Remark]:
    steel, named = case.form.bars[0].section.steel if case.form.bars else None, case.evidence.naming.plates
    if steel and steel.kind is Kind.OTHER:
        yield _SECTION_UNKNOWN
    elif steel and named and not case.product.settings.section:
        if case.evidence.named_section:
            yield _SECTION_NAMED
        elif contradicts(named, steel):
            yield _SECTION_MISNAMED


def _misdirected(cases: Sequence[Case]) -> Iterator[tuple[_Remark, Case]]:
    """Loads and bars that none of their elements can take. A wide selector, such as a storey, need only reach one."""
    given = [case for case in cases if case.product.settings.model_fields_set and case.verdict.role is not Role.IGNORED]
    for group in _given_alike(given, "superimposed_dead_kpa", "live_kpa", "occupancy"):
        if not any(case.form.slabs or case.verdict.role is Role.STAIR for case in group):
            yield from ((_LOAD_UNUSED, case) for case in group)
    checked = [case for case in given if case.verdict.role in (*STRUCTURAL_ROLES, *_MAT_ROLES)]
    for group in _given_alike(checked, "top_mat", "bottom_mat"):
        if not any(case.verdict.role in _MAT_ROLES for case in group):
            yield from ((_BARS_UNUSED, case) for case in group)
    for group in _given_alike(checked, "bars", "top", "bottom"):
        if all(case.verdict.role in _MAT_ROLES for case in group):
            yield from ((_BARS_UNUSED, case) for case in group)


def _given_alike(cases: Sequence[Case], *keys: str) -> list[list[Case]]:
    groups = defaultdict(list)
    for case in cases:
        for key in keys:
            if (value := getattr(case.product.settings, key)) is not None:
                groups[key, value].append(case)
    return list(groups.values())


def _listed(group: Sequence[Case]) -> str:
    names = list(dict.fromkeys(case.product.name[:60] or case.product.ifc_class for case in group))
    count = "1 element" if len(group) == 1 else f"{len(group):,} elements"
    return f"{count} ({', '.join(names[:3])}{', ...' if len(names) > 3 else ''})"


def _files_apart(cases: Sequence[Case]) -> Iterator[Finding]:
    points = defaultdict(list)
    for product in (case.product for case in cases if case.element is not None):
        if product.mesh:
            points[product.source].append(product.mesh.vertices)
    if len(points) < 2:
        return
    boxes = np.array([(v.min(axis=0), v.max(axis=0)) for v in map(np.concatenate, points.values())])
    gaps = np.maximum(boxes[:, None, 0] - boxes[None, :, 1], boxes[None, :, 0] - boxes[:, None, 1]).max(axis=2)
    np.fill_diagonal(gaps, np.inf)
    if (gap := gaps.min(axis=1).max()) > 5:
        yield Finding(
            "files-apart",
            Severity.SERIOUS,
            f"One of the files lies {gap:,.0f} m from the others. Export them all with the same coordinate base.",
        )


def assumptions(cases: Sequence[Case], defaults: Materials) -> Iterator[Assumption]:
    structural = [case for case in cases if case.verdict.role in STRUCTURAL_ROLES]
    for stuff, key in ((CONCRETE, "fc_mpa"), (STEEL, "steel_grade" if defaults.steel_grade else "steel_fy_mpa")):
        count = sum(case.form.strength_guessed and case.verdict.stuff is stuff for case in structural)
        if count:
            reason = f"the model gives no strength for {count:,} of its {stuff.name} elements"
            yield Assumption(f"materials.{key}", getattr(defaults, key), reason)
    members = [case.form for case in structural if case.form.bars and case.verdict.stuff is STEEL]
    yield from grade_assumptions([form.material.grade for form in members if form.material.grade])
    yield from section_assumptions([bar.section.steel for form in members for bar in form.bars if bar.section.steel])
    weights: dict[str, float] = defaultdict(float)
    for case in cases:
        if case.verdict.role in (Role.LOAD, Role.STAIR) and case.verdict.stuff_guessed and case.form.weight_kn:
            settings = case.product.settings
            if settings.weight_kpa is None and settings.unit_weight_kn_m3 is None:
                weights[case.form.material.name] += case.form.weight_kn
    if weights:
        value = ", ".join(f"{weight:,.0f} kN of {name}" for name, weight in weights.items())
        yield Assumption("override.unit_weight_kn_m3", value, "loads whose material the model does not name")
