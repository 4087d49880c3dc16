"""Gives the frames and shells their stiffness."""

from collections.abc import Iterable
from operator import attrgetter

import numpy as np
import shapely

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Material, Role, Substance
from kokoh.codes.sni1729.edition import E_MPA
from kokoh.codes.sni2847.edition import Edition
from kokoh.codes.sni2847.flexure import CONCRETE_POISSON, concrete_modulus
from kokoh.fem.model import NONE, Frames, Model, Shells
from kokoh.grouping import once_each
from kokoh.idealise.flanges import find_flanges, flanged_inertia
from kokoh.idealise.layout import Layout
from kokoh.idealise.members import Segments
from kokoh.idealise.pins import pinned_ends
from kokoh.project.settings import Analysis
from kokoh.structure import FrameOrigins

_STEEL_POISSON = 0.3
# Shares of the gross section (SNI 2847:2019 Table 6.6.3.1.1).
_CRACKED = {Role.COLUMN: 0.70, Role.BRACE: 0.70, Role.BEAM: 0.35, Role.WALL: 0.70, Role.SLAB: 0.25}
# A beam sheds its torque as it cracks, and the beams that it holds must then span without that fixity (22.7.3.3).
CRACKED_BEAM_TORSION = 0.2


def cracked_share(role: Role, analysis: Analysis) -> float:
    return _CRACKED[Role.BEAM if role is Role.WALL and analysis.cracked_walls else role]


def build_model(
    layout: Layout, segments: Segments, analysis: Analysis, edition: Edition, unpinned: frozenset[int]
) -> tuple[Model, FrameOrigins, Ints]:
    """The model, where its frames came from, and the element of each shell."""
    origins = _origins(layout, segments, edition)
    shells, shell_elements = _shells(layout, cracked_share(Role.WALL, analysis))
    restraints = np.zeros((len(layout.nodes), 6), bool)
    for node, fixed in layout.supports.items():
        restraints[layout.leaders[node]] |= [True, True, True, fixed, fixed, True]
    used = layout.diaphragms != NONE
    diaphragms = np.full(len(used), NONE)
    diaphragms[used] = np.unique(layout.diaphragms[used], return_inverse=True)[1]
    model = Model(
        nodes=layout.nodes,
        leaders=layout.leaders,
        diaphragms=diaphragms,
        restraints=restraints,
        frames=_frames(layout, segments, origins, analysis, pinned_ends(layout, segments, unpinned)),
        shells=shells,
    )
    return model, origins, shell_elements


def modulus_kpa(material: Material) -> float:
    if material.fc_mpa is None or material.substance is Substance.STEEL:
        return 1000 * E_MPA
    return 1000 * concrete_modulus(material.fc_mpa)


def moduli_kpa(materials: Iterable[Material]) -> Floats:
    return once_each(lambda each: np.fromiter(map(modulus_kpa, each), float), np.fromiter(materials, object))


def _lengths(layout: Layout, segments: Segments) -> Floats:
    return np.linalg.norm(np.diff(layout.nodes[segments.nodes], axis=1)[:, 0], axis=1)


def _origins(layout: Layout, segments: Segments, edition: Edition) -> FrameOrigins:
    faces = np.array([segment.faces for segment in segments]).reshape(-1, 2)
    # Joints that all but meet still leave a little of the frame between them.
    faces *= np.minimum(1, 0.9 * _lengths(layout, segments) / np.maximum(faces.sum(axis=1), 1e-9))[:, None]
    return FrameOrigins(
        elements=tuple(segment.elements for segment in segments),
        sections=tuple(segment.section for segment in segments),
        materials=tuple(segment.pieces[0].part.element.material for segment in segments),
        faces_m=faces,
        flanges_m=find_flanges(layout, segments, edition),
    )


def _frames(layout: Layout, segments: Segments, origins: FrameOrigins, analysis: Analysis, pinned: Bools) -> Frames:
    def of_sections(name: str) -> Floats:
        return np.fromiter(map(attrgetter(name), origins.sections), float)

    concrete = np.array([material.substance is Substance.CONCRETE for material in origins.materials], bool)
    beam = np.array([segment.line.role is Role.BEAM for segment in segments], bool)
    cracked = np.where(concrete, [_CRACKED[segment.line.role] for segment in segments], 1.0)
    modulus = moduli_kpa(origins.materials)
    strong = of_sections("iy_m4")
    if analysis.flanged_beams:
        strong = flanged_inertia(strong, of_sections("area_m2"), of_sections("depth_m"), origins.flanges_m)
    return Frames(
        nodes=segments.nodes,
        up=np.array([segment.pieces[0].part.bar.up for segment in segments], float).reshape(-1, 3),
        e_kpa=modulus,
        g_kpa=modulus / (2 * (1 + np.where(concrete, CONCRETE_POISSON, _STEEL_POISSON))),
        area_m2=of_sections("area_m2"),
        iy_m4=cracked * strong,
        iz_m4=cracked * of_sections("iz_m4"),
        torsion_m4=np.where(concrete & beam, CRACKED_BEAM_TORSION, 1.0) * of_sections("torsion_m4"),
        shear_area_y_m2=of_sections("shear_area_y_m2"),
        shear_area_z_m2=of_sections("shear_area_z_m2"),
        rigid_ends_m=np.where(pinned, 0.0, analysis.rigid_zone_factor * origins.faces_m),
        releases=pinned[:, :, None] & np.array([False, True, True]),
    )


def _shells(layout: Layout, wall_share: float) -> tuple[Shells, Ints]:
    """The walls' cells, grid by grid, and then the slabs' triangles."""
    nodes = [np.empty((0, 4), int)]
    rows: list[tuple[int, float, float, float]] = []
    for grid, kept in zip(layout.grids, layout.quads, strict=True):
        nodes.append(grid.quads[kept])
        kinds = [
            (part.index, part.panel.thickness_m, modulus_kpa(part.element.material), wall_share)
            for part in grid.plane.parts
        ]
        rows += [kinds[owner] for owner in grid.cells[grid.cells != NONE][kept].tolist()]
    for deck in (deck for deck in layout.decks if len(deck.triangles)):
        nodes.append(np.column_stack([deck.triangles, np.full(len(deck.triangles), NONE)]))
        slabs = deck.plate.slabs
        kinds = [(s.index, s.panel.thickness_m, modulus_kpa(s.element.material), _CRACKED[Role.SLAB]) for s in slabs]
        middles = shapely.points(layout.nodes[deck.triangles, :2].mean(axis=1))
        distances = shapely.distance(middles[:, None], np.array([slab.footprint for slab in slabs], dtype=object))
        rows += [kinds[owner] for owner in distances.argmin(axis=1).tolist()]
    elements, thickness, modulus, membrane = np.array(rows, float).reshape(-1, 4).T
    shells = Shells(
        nodes=np.concatenate(nodes),
        thickness_m=thickness,
        e_kpa=modulus,
        poisson=np.full(len(rows), CONCRETE_POISSON),
        membrane_factor=membrane,
        bending_factor=np.full(len(rows), _CRACKED[Role.SLAB]),
    )
    return shells, elements.astype(int)
