"""A steel section as the analysis sees it."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely

from kokoh.building.outlines import named_section, section_of
from kokoh.building.section import Section
from kokoh.building.steel.measure import steel_section
from kokoh.building.steel.names import named_steel
from kokoh.building.steel.outline import outline_of
from kokoh.building.steel.section import SteelSection


@lru_cache(maxsize=4096)
def frame_section(steel: SteelSection) -> Section:
    axes = np.array([steel.x_axis, steel.y_axis])
    return _stiffened(section_of(shapely.transform(outline_of(steel), lambda points: points @ axes / 1e3))[0], steel)


@lru_cache(maxsize=4096)
def in_steel(section: Section) -> Section:
    """With the outline as drawn, and the stiffness and weight that its design properties give."""
    return _stiffened(section, steel_section(section))


def given_section(text: str, drawn: Section | None = None) -> Section:
    """The section of an override. One of steel lies as the `drawn` one does, if they are of one kind."""
    steel = named_steel(text)
    if steel is None:
        return named_section(text)
    if drawn and (old := steel_section(drawn)).kind is steel.kind:
        steel = replace(steel, x_axis=old.x_axis, y_axis=old.y_axis)
    return frame_section(steel)


def enveloped(steel: SteelSection, envelope: Section) -> Section:
    """A section that is drawn only as its envelope, with its depth along the longer side."""
    turned = (envelope.width_m - envelope.depth_m) * (steel.d_mm - steel.bf_mm) > 0
    return frame_section(replace(steel, x_axis=(0, -1), y_axis=(1, 0)) if turned else steel)


def _stiffened(section: Section, steel: SteelSection) -> Section:
    iy, iz = (steel.iy_mm4, steel.ix_mm4) if steel.turned else (steel.ix_mm4, steel.iy_mm4)
    return replace(
        section,
        area_m2=steel.area_mm2 / 1e6,
        iy_m4=iy / 1e12,
        iz_m4=iz / 1e12,
        torsion_m4=steel.j_mm4 / 1e12,
        steel=steel,
    )
