"""Designs the concrete of a structure, and gathers the results by element."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from kokoh.building.model import Building, Role
from kokoh.design.concrete.basis import BAR_SIZES_MM, Basis, Make, gather
from kokoh.design.concrete.drawn.reading import read_drawn_bars
from kokoh.design.concrete.foundations.footings import design_foundations
from kokoh.design.concrete.frame import design_frame
from kokoh.design.concrete.slabs.floors import design_slabs, slab_assumptions
from kokoh.design.concrete.stairs.flights import design_stairs
from kokoh.design.concrete.walls.design import design_walls
from kokoh.design.merging import add_pieces_within_joints, merge
from kokoh.design.outcome import Design, ElementDesign
from kokoh.notes import Assumption, Finding, Severity
from kokoh.project.settings import Project
from kokoh.response import Detailing, Response
from kokoh.structure import Structure


def design_concrete(building: Building, structure: Structure, response: Response, project: Project) -> Design:
    """Concrete beams, columns, braces and their joints, walls, slabs, stairs and foundations. Others get no entry."""
    drawn = read_drawn_bars(building, gather(building, structure, response, project))
    building, basis = drawn.building, drawn.basis
    parts: dict[int, list[ElementDesign]] = defaultdict(list)
    walls = design_walls(building, basis, drawn.framed(list(design_frame(basis))))
    for element, part in walls.elements.items():
        parts[element].append(part)
    for frames, part in walls.framed:
        sharing = basis.elements(frames)
        for element in sharing:
            parts[element].append(part if len(sharing) == 1 else _share_of(part, element, frames, basis))
    add_pieces_within_joints(parts, structure, basis.makes)
    for element, part in design_slabs(building, basis):
        parts[element].append(part)
    for element, part in design_stairs(building, basis):
        parts[element].append(part)
    elements = {element: merge(designs) for element, designs in parts.items()}
    below = design_foundations(building, basis, elements)
    elements |= {element: merge([part]) for element, part in below.elements.items()}
    elements = drawn.completed(elements)
    assumptions = (*_assumptions(basis, elements), *walls.assumptions, *below.assumptions)
    assumptions += tuple(slab_assumptions(building, basis))
    return Design(
        elements,
        assumptions,
        (*_findings(basis), *drawn.findings(elements), *walls.findings),
        below.reactions,
        below.stood_on,
    )


def _share_of(part: ElementDesign, element: int, frames: Sequence[int], basis: Basis) -> ElementDesign:
    """The bars of a span or a lift are shared out by length, each frame's to its main element."""
    if not part.steel_kg:
        return part
    lengths, origins = basis.layout.lengths_m, basis.structure.origins.elements
    own = sum(lengths[frame] for frame in frames if origins[frame][0] == element)
    return replace(part, steel_kg=float(part.steel_kg * own / lengths[list(frames)].sum()))


def _assumptions(basis: Basis, elements: dict[int, ElementDesign]) -> tuple[Assumption, ...]:
    materials, makes = basis.project.materials, basis.makes.values()
    ids = Counter([check.id for element in elements.values() for check in element.checks])
    notes = []
    if any(not (make.ties and (make.bars or (make.top and make.bottom))) for make in makes):
        reason = "Where no bars are given Kokoh chooses them, so a pass means that the section can be reinforced."
        notes.append(Assumption("override.bars", f"D{BAR_SIZES_MM[0]} to D{BAR_SIZES_MM[-1]}", reason))
    if makes and materials.fyt_mpa is None:
        notes.append(Assumption("materials.fyt_mpa", "as fy", "Deformed ties are taken to be of the main bars' grade."))
    if waived := ids["joint.strong-column-waiver"]:
        reason = (
            f"{waived} column(s) do not meet {basis.edition.cite('strong column', Detailing.SPECIAL)} at a top joint. "
            "That is waived, as in ACI 318-19, 18.7.3.1, since their axial force is below 0.1 Ag fc; SNI 2847:2019 has "
            "no such waiver. They carry the check joint.strong-column-waiver: enlarge them if you do not accept it."
        )
        notes.append(Assumption("strong column at top joints", "waived", reason))
    if "joint.strong-column" in ids and "slab_steel_ratio" not in materials.model_fields_set:
        reason = "The slab's bars beside a beam add to the strength that the columns must exceed."
        notes.append(Assumption("materials.slab_steel_ratio", materials.slab_steel_ratio, reason))
    if _with_plain_bars(basis) and "plain_fy_mpa" not in materials.model_fields_set:
        notes.append(Assumption("materials.plain_fy_mpa", materials.plain_fy_mpa, "The grade of bars given as P or Ø."))
    return tuple(notes)


def _findings(basis: Basis) -> Iterator[Finding]:
    misplaced = (
        frame
        for line in basis.layout.lines
        for frame in line.frames
        if (make := basis.makes.get(frame)) and (make.bars if line.role is Role.BEAM else make.top or make.bottom)
    )
    if elements := basis.elements(misplaced):
        message = (
            "Given bars were not used, and Kokoh chose its own. Give a column `bars`, and a beam `top` and `bottom`."
        )
        yield Finding("bars-not-used", Severity.SERIOUS, message, elements)
    if basis.edition.permits_plain_bars or not (elements := _with_plain_bars(basis)):
        return
    message = (
        f"Plain bars are given, which {basis.edition.name} permits only in spirals. Their strength was checked, "
        "but not their bond. Use deformed bars in new work."
    )
    yield Finding("plain-bars", Severity.WARNING, message, elements)


def _with_plain_bars(basis: Basis) -> tuple[int, ...]:
    def plain(make: Make) -> bool:
        steel = (make.bars, *(make.top or ()), *(make.bottom or ()))
        return any(bars.plain for bars in steel if bars) or any(ties.plain for ties in make.ties or ())

    makes = set(filter(plain, set(basis.makes.values())))
    return basis.elements(frame for frame, make in basis.makes.items() if make in makes)
