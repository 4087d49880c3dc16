"""What steel design took for granted, and what it found amiss."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from kokoh.building.model import Role
from kokoh.building.steel.section import Kind
from kokoh.codes.sni1729.axial import ADVISED_SLENDERNESS
from kokoh.design.forces import MY, N
from kokoh.design.outcome import ElementDesign
from kokoh.design.steel.member import SteelBasis, SteelMember
from kokoh.design.steel.plates import has_design_wall
from kokoh.notes import Assumption, Finding, Severity
from kokoh.structure import Gravity, Meets

_LOADED = 0.1  # of its strength: a strut that carries less is not worth a word on its slenderness
_TRACE = 0.02  # of the dead load's effect

STUDS, STIFFENERS = "Studs", "Bearing stiffeners"  # as they are listed with a beam
UNLOADED = "No floor or roof load reaches it, so this pass does not show that it could carry one."

_METHOD = (
    "Steel is checked by the direct analysis method with K = 1. Moments are amplified by B1 and sway by B2, on 0.8 of "
    "the stiffness, with notional loads of 0.003 of gravity, or 0.001 beside the earthquake."
)
_LENGTHS = (
    "Unbraced lengths are found from what is drawn. A slab holds the top flange, roof sheeting holds nothing, a "
    "support holds the whole section against twisting, and braces that touch where they cross are joined there."
)
_NET_AREA = "Holes, threads and shear lag are taken to leave this much of a steel section. Its connections must do so."
_DEFLECTION = "The limits for steel beams under live load and under all load, with no camber."
_BARE = "Steel beams are checked alone, with no help from the slab, unless an override says that they are composite."
_COMPOSITE = (
    "Composite beams are unpropped, under a deck with 50 mm ribs, with studs of 19 mm at 150 mm or more. "
    "The analysis keeps the stiffness of the bare steel."
)
_SLIDING = (
    "A stringer of a steel stair spans simply and slides at one end, so it neither braces the storey nor props a "
    'floor. Detail it so, with room for the drift, or set ends = "pinned" in an override to hold both ends.'
)
_BY_KIND: tuple[tuple[Callable[[SteelMember], bool], Assumption], ...] = (
    (
        lambda member: has_design_wall(member.section),
        Assumption("hollow section wall", "0.93 t", "Cold-formed boxes and pipes are checked on their design wall."),
    ),
    (
        lambda member: member.section.kind is Kind.ANGLE,
        Assumption(
            "single angles", "one leg connected", "Their ends are taken as welded, or held by two bolts or more."
        ),
    ),
    (
        lambda member: member.section.kind is Kind.DOUBLE_ANGLE,
        Assumption(
            "double angles",
            "stitched",
            "Welded or pretensioned connectors keep each angle within 3/4 of the member's slenderness.",
        ),
    ),
    (
        lambda member: bool(member.section.lip_mm),
        Assumption(
            "lipped channels",
            "first yield",
            "Cold-formed channels are checked to SNI 1729 with no help from their lips, and not to SNI 7971.",
        ),
    ),
    (
        lambda member: member.section.kind is Kind.OTHER,
        Assumption("unknown steel sections", "elastic", "Sections of no known kind get a safe elastic check only."),
    ),
)


def is_unloaded(member: SteelMember, basis: SteelBasis) -> bool:
    """A brace needs no live load of its own, so it counts only where the whole structure has none."""
    demands = basis.response.demands
    if member.role is Role.BRACE:
        return not basis.has_live_load
    if any(member.decked):
        return False
    forces = np.abs(demands.frame_forces[: len(Gravity), list(member.frames)])
    sizes = forces[..., N]
    if member.role is Role.BEAM:  # the web of a truss is loaded without being bent
        sizes = np.maximum(forces[..., MY:].max(axis=-1), sizes * member.section.rx_mm / 1e3)
    return bool(sizes[Gravity.LIVE :].max() <= _TRACE * sizes[Gravity.DEAD].max())


def assumptions(basis: SteelBasis, designs: Sequence[ElementDesign]) -> Iterator[Assumption]:
    """`designs` has one for each member."""
    if not basis.members:
        return
    yield Assumption("steel stability", "direct analysis", _METHOD)
    yield Assumption("override.unbraced_m", "from the framing", _LENGTHS)
    yield Assumption("steel net area", "0.75 Ag", _NET_AREA)
    beams = [design for member, design in zip(basis.members, designs, strict=True) if member.role is Role.BEAM]
    if beams:
        yield Assumption("steel deflection", "l / 360, l / 240", _DEFLECTION)
    if not all(STUDS in design.reinforcement for design in beams):
        yield Assumption("override.composite", False, _BARE)
    if any(STUDS in design.reinforcement for design in beams):
        yield Assumption("composite beams", "unpropped", _COMPOSITE)
    if basis.structure.stairs.sliding:
        yield Assumption("stair stringers", "sliding", _SLIDING)
    yield from (note for applies, note in _BY_KIND if any(map(applies, basis.members)))


def findings(basis: SteelBasis, designs: Sequence[ElementDesign]) -> Iterator[Finding]:
    def those(wanted: Callable[[SteelMember, ElementDesign], bool]) -> tuple[int, ...]:
        pairs = zip(basis.members, designs, strict=True)
        return basis.elements(frame for member, design in pairs if wanted(member, design) for frame in member.frames)

    if elements := those(
        lambda m, design: (
            m.role is Role.BEAM and bool(basis.said(m.frames[0]).composite) and STUDS not in design.reinforcement
        )
    ):
        message = (
            "These beams are said to be composite, but were checked as bare steel. Composite action needs a whole span "
            "of one I section, with equal flanges and a compact web, under at least 100 mm of slab and long enough for "
            "its studs. Check them by hand if they fail."
        )
        yield Finding("not-composite", Severity.WARNING, message, elements)
    # The stub of a column above its last beam carries nothing, and need not.
    bearing = set(those(lambda m, design: m.role is Role.COLUMN and not _says_unloaded(design)))
    if elements := tuple(each for each in those(lambda _, design: _says_unloaded(design)) if each not in bearing):
        message = (
            "No floor or roof load reaches these steel members, so a pass does not show that they could carry one. "
            "If they are to, draw the floor or the roof, or give them dead_kn and live_kn in an override."
        )
        yield Finding("steel-unloaded", Severity.WARNING, message, elements)
    if elements := those(lambda m, _: m.role is Role.BRACE and any(end.meets is Meets.NOTHING for end in m.ends)):
        message = (
            "These braces reach nothing at one end, so they brace nothing and are checked as cantilevers. "
            "Extend them to the frame."
        )
        yield Finding("brace-loose", Severity.WARNING, message, elements)
    if elements := those(lambda _, design: STIFFENERS in design.reinforcement):
        message = (
            "The webs of these beams cannot carry the column that stands on them, or on which they stand. "
            "They were checked with the bearing stiffeners listed with each. Add those, or use a thicker web."
        )
        yield Finding("web-stiffeners", Severity.WARNING, message, elements)
    if elements := those(lambda _, design: _too_slender(design)):
        message = (
            "These steel members carry compression at a slenderness above 200, which the standard advises against. "
            "Use a wider section, or brace them."
        )
        yield Finding("slender-steel", Severity.WARNING, message, elements)


def _says_unloaded(design: ElementDesign) -> bool:
    return any(check.advice == UNLOADED for check in design.checks)


def _too_slender(design: ElementDesign) -> bool:
    return any(
        check.id == "steel.compression"
        and (check.ratio or 0) > _LOADED
        and float(check.inputs["Lc/r"]) > ADVISED_SLENDERNESS
        for check in design.checks
    )
