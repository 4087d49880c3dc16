"""The sag of a stair. The steps add nothing to its stiffness."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Floats
from kokoh.building.stairs import Piece
from kokoh.checks import Check
from kokoh.codes.sni2847 import flexure
from kokoh.design.concrete.sag import SERVICE, sagged
from kokoh.design.concrete.slabs.strip import Strip, thicken
from kokoh.design.concrete.stairs import statics
from kokoh.project.notation import Mat
from kokoh.structure import Gravity, StairStrip


class Reinforced(NamedTuple):
    section: Strip
    bottom: Mat
    top: Mat

    def stiffness_knm2(self, moment_knm: float) -> float:
        """Ec Ie of a metre's width, whose largest moment is this; negative in hogging."""
        hogging = moment_knm < 0
        inertia = self.section.effective_mm4(self.top if hogging else self.bottom, hogging, abs(moment_knm))
        return float(flexure.concrete_modulus(self.section.grades.fc_mpa)) * inertia / 1e9


def deflection_check(strip: StairStrip, made: Mapping[Piece, Reinforced]) -> Check:
    section = min((made[piece].section for piece in strip.pieces), key=lambda section: section.thickness_mm)
    places = [(place, sagged(*sizes_mm, flexure.creep_factor(0))) for place, sizes_mm in _sags_mm(strip, made)]
    place, sag = max(places, key=lambda each: each[1].mm / max(each[1].limit_mm, 1e-9))
    return section.check(
        "stair.deflection",
        sag.mm,
        sag.limit_mm,
        sag.formula,
        lambda ratio: f"{thicken(section, ratio**0.25)}, or add a beam where flight and landing meet.",
        inputs=sag.inputs,
        location=place,
        combination=SERVICE,
    )


def _sags_mm(strip: StairStrip, made: Mapping[Piece, Reinforced]) -> Iterator[tuple[str, tuple[float, float, float]]]:
    """The place, its length along the slope, and its sag under the dead load and under the whole."""
    lengths = 1e3 * np.diff(strip.edges_m) / np.array([piece.cosine for piece in strip.pieces])[strip.piece_of]
    last = len(strip.supports_m) - 2
    for kn in statics.live_patterns(strip):
        curvatures = [_curvatures(strip, made, loads) for loads in (kn[:, Gravity.DEAD], kn.sum(axis=1))]
        for span in range(last + 1):
            within = statics.within_span(strip, span)
            dead, total = (1e3 * statics.drops(strip, each, span)[within].max() for each in curvatures)
            yield "span", (float(lengths[within[1:] & within[:-1]].sum()), float(dead), float(total))
        for hanging, span, tip in zip(statics.overhangs(strip), (0, last), (0, -1), strict=True):
            if hanging.any():
                dead, total = (1e3 * statics.drops(strip, each, span)[tip] for each in curvatures)
                yield "cantilever", (float(lengths[hanging].sum()), float(dead), float(total))


def _curvatures(strip: StairStrip, made: Mapping[Piece, Reinforced], kn: Floats) -> Floats:
    """Each piece has one Ie where it sags and another where it hogs, from its largest moment of that sign."""
    free = statics.free_moments(strip, kn)
    at_edges = free - statics.end_moments(strip, free, least=True)
    moments = (at_edges[1:] + at_edges[:-1]) / 2 / strip.widths_m[strip.piece_of]
    stiffness = np.ones(len(moments))
    for number, piece in enumerate(strip.pieces):
        for sign in (1, -1):
            own = (strip.piece_of == number) & (sign * moments > 0)
            stiffness[own] = made[piece].stiffness_knm2(sign * abs(moments[own]).max(initial=0))
    return moments / stiffness
