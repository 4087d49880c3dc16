"""Gathers what the seismic rules find, member by member."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from kokoh.checks import Check
from kokoh.codes.sni7860.edition import Ductility
from kokoh.design.outcome import ElementDesign
from kokoh.design.steel.additions import Addition, Additions, EndForces
from kokoh.notes import Assumption, Finding


@dataclass
class Sheet:
    """Members are known by their place in `SteelBasis.members`."""

    checks: dict[int, list[Check]] = field(default_factory=lambda: defaultdict(list))
    parts: dict[int, list[tuple[tuple[int, ...], ElementDesign]]] = field(default_factory=lambda: defaultdict(list))
    ends: dict[tuple[int, int], EndForces] = field(default_factory=dict)
    tension_only: set[int] = field(default_factory=set)
    columns: dict[int, tuple[Ductility | None, str]] = field(default_factory=dict)  # what each must be, by which clause
    column_axes: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))  # along which each resists
    notes: list[Assumption | Finding] = field(default_factory=list)

    def connect(self, member: int, ends: tuple[int, ...], forces: EndForces) -> None:
        """Of two demands on one end, each force is the larger."""
        for end in ends:
            old = self.ends.get((member, end), forces)
            clauses = dict.fromkeys((*old.basis.split("; "), forces.basis))
            self.ends[member, end] = EndForces("; ".join(clauses), *map(max, old[1:], forces[1:]))

    def enrol_column(self, member: int, axis: int, ductility: Ductility | None, clause: str) -> None:
        """A column of two systems meets the stricter."""
        self.column_axes[member].add(axis)
        order = (None, Ductility.MODERATE, Ductility.HIGH)
        if member not in self.columns or order.index(ductility) > order.index(self.columns[member][0]):
            self.columns[member] = ductility, clause

    def additions(self) -> Additions:
        members = {*self.checks, *self.parts, *self.tension_only, *(member for member, _ in self.ends)}
        return Additions(
            {
                member: Addition(
                    checks=tuple(self.checks.get(member, ())),
                    parts=tuple(self.parts.get(member, ())),
                    tension_only=member in self.tension_only,
                    ends=(self.ends.get((member, 0)), self.ends.get((member, 1))),
                )
                for member in sorted(members)
            },
            tuple(dict.fromkeys(note for note in self.notes if isinstance(note, Assumption))),
            self._findings(),
        )

    def _findings(self) -> tuple[Finding, ...]:
        """What both directions find is said once."""
        found: dict[str, Finding] = {}
        for note in (note for note in self.notes if isinstance(note, Finding)):
            elements = found.get(note.code, note).elements + note.elements
            found[note.code] = replace(note, elements=tuple(dict.fromkeys(elements)))
        return tuple(found.values())
