"""What differs between the editions, and the constants that they share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType

E_MPA = 200_000.0
G_MPA = 77_200.0
PHI = 0.90  # for yielding, buckling, flexure and most shear
PHI_RUPTURE = 0.75

# Topic: its clause in 2020 and in 2015. The sections of chapters E and F kept their numbers, and are cited by them.
_CLAUSES = {
    "web shear": ("G2.1", "G2.1"),
    "leg shear": ("G3", "G4"),
    "box shear": ("G4", "G5"),
    "pipe shear": ("G5", "G6"),
    "weak shear": ("G6", "G7"),
    "deflection": ("L2", "L3"),
}


@dataclass(frozen=True, kw_only=True)
class Edition:
    name: str
    effective_widths: bool  # E7 takes area off slender elements; before, the factor Q took stress off the whole
    post_buckling_shear: bool  # Cv1 in webs
    web_kv: float  # with no stiffeners
    later_tees: bool  # F9 has Lp and Lr and a later rule for stems, and E4 treats tees like other sections
    angle_torsion_above: float | None  # the b/t beyond which an angle twists in compression; None: 0.71 sqrt(E / Fy)
    box_lateral_buckling: bool  # F7.4
    clauses: Mapping[str, str] = field(compare=False)

    def cite(self, topic: str) -> str:
        """`topic` is a key of `clauses`, or a section's own number."""
        return f"{self.name} {self.clauses.get(topic, topic)}"


SNI_2020 = Edition(
    name="SNI 1729:2020",
    effective_widths=True,
    post_buckling_shear=True,
    web_kv=5.34,
    later_tees=True,
    angle_torsion_above=None,
    box_lateral_buckling=True,
    clauses=MappingProxyType({topic: pair[0] for topic, pair in _CLAUSES.items()}),
)
SNI_2015 = Edition(
    name="SNI 1729:2015",
    effective_widths=False,
    post_buckling_shear=False,
    web_kv=5.0,
    later_tees=False,
    angle_torsion_above=20.0,
    box_lateral_buckling=False,
    clauses=MappingProxyType({topic: pair[1] for topic, pair in _CLAUSES.items()}),
)
EDITIONS = {edition.name: edition for edition in (SNI_2020, SNI_2015)}
