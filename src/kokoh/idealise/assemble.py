"""From a Building to a Structure."""

import numpy as np

from kokoh.arrays import Bools
from kokoh.building.model import Building, Role, Substance
from kokoh.codes.sni2847.edition import EDITIONS
from kokoh.fem.model import Loads, Model
from kokoh.idealise.account import Account
from kokoh.idealise.assumptions import modelling_assumptions
from kokoh.idealise.bracing import braced
from kokoh.idealise.carried_loads import Carriers, carry_loads
from kokoh.idealise.findings import faults_found, why_nothing_stands
from kokoh.idealise.floor_loads import Shelter, load_decks, reducible_loads
from kokoh.idealise.floors import Levels, find_floors
from kokoh.idealise.ground_slabs import floors_on_grade
from kokoh.idealise.layout import Layout, lay_out
from kokoh.idealise.ledger import Ledger
from kokoh.idealise.legs import find_legs
from kokoh.idealise.masses import gather_masses
from kokoh.idealise.members import Segments, cut_members
from kokoh.idealise.panels import find_slabs
from kokoh.idealise.parts import BEARING_ROLES, Part, parts_of, why_not_analysed
from kokoh.idealise.piers import find_blocks, find_strips, pier_of, shell_grids
from kokoh.idealise.point_loads import load_points
from kokoh.idealise.self_weight import weigh_frames, weigh_walls
from kokoh.idealise.spandrels import find_spandrels
from kokoh.idealise.stairs import load_stairs
from kokoh.idealise.stiffness import build_model
from kokoh.idealise.stringers import seat_stringers
from kokoh.idealise.tributary import beam_sites, tributaries
from kokoh.idealise.weights import NetWeights, net_weights
from kokoh.project.settings import Project
from kokoh.structure import Gravity, Idealisation, Stairs, Structure


def idealise(
    building: Building, project: Project, unstable: frozenset[int] = frozenset(), fallen: frozenset[int] = frozenset()
) -> Idealisation:
    """`unstable` names elements that an earlier attempt showed to be a mechanism.

    If only Kokoh's own pins made it one, they are taken out. Otherwise the elements count as weight only, as do the
    `fallen`, which moved freely even without those pins.
    """
    said = [building.elements[i].settings for i in unstable]
    dropped = unstable if any("pinned" in (each.ends, each.support) for each in said) else fallen
    bearing = [i for i, element in enumerate(building.elements) if element.role in BEARING_ROLES]
    analysed = [i for i in bearing if i not in dropped and not why_not_analysed(building.elements[i])]
    layout = lay_out(building, parts_of(building, analysed))
    weights = _weights(building, layout, set(analysed))
    shelter = Shelter(building, layout)
    account = Account(building, layout, weights, unstable, frozenset(shelter.sheets))
    segments, members = cut_members(layout)
    edition = EDITIONS[project.codes.concrete]
    model, origins, shell_elements = build_model(layout, segments, project.analysis, edition, unstable)
    levels = find_floors(building, layout, segments, model, shell_elements) if layout.supports else None
    if levels is None or account.is_mostly_unanalysed():
        return _nothing(account)

    ledger, stairs, reducible = _load(building, project, layout, segments, levels, weights, shelter)
    masses, mass_floors = gather_masses(ledger.lumps, model, levels, _upright_nodes(model, segments))
    if not len(mass_floors):
        return _nothing(account)
    grids = shell_grids(layout, model, [floor.z_m for floor in levels.floors])
    blocks = find_blocks(grids)
    piers = tuple(map(pier_of, blocks))
    structure = Structure(
        model=model,
        loads=ledger.loads(),
        masses=masses,
        mass_floors=mass_floors,
        floors=levels.floors,
        base_z_m=levels.base_z,
        members=tuple(members),
        origins=origins,
        piers=piers,
        shell_elements=shell_elements,
        legs=find_legs(blocks, piers, model, members, origins),
        strips=find_strips(blocks, model),
        spandrels=find_spandrels(grids, model),
        reducible=reducible,
        dead_on_ground_kn=float(ledger.on_ground_kn),
        dead_unplaced_kn=float(sum(ledger.unplaced_kn.values())),
        on_soil=ledger.on_soil(),
        slabs=find_slabs(layout, model, ledger),
        stairs=stairs,
    )
    structure = seat_stringers(braced(structure, building, project, unstable), building)
    on_grade = floors_on_grade(building, layout.plates)
    return Idealisation(
        structure=structure,
        left_out=account.left_out_beside(on_grade),
        duplicates=weights.inside,
        doubtful=account.doubtful(structure),
        net_weights_kn=tuple(weights.kn.tolist()),
        on_grade=on_grade,
        assumptions=tuple(modelling_assumptions(building, project, layout, structure)),
        findings=faults_found(account, structure, ledger.unplaced_kn),
    )


def _nothing(account: Account) -> Idealisation:
    return Idealisation(
        structure=None,
        left_out=account.all_left_out(),
        duplicates=account.weights.inside,
        doubtful={},
        net_weights_kn=tuple(account.weights.kn.tolist()),
        assumptions=(),
        findings=why_nothing_stands(account),
    )


def _weights(building: Building, layout: Layout, analysed: set[int]) -> NetWeights:
    others = (
        i for i, e in enumerate(building.elements) if i not in analysed and e.role not in (Role.IGNORED, Role.FOOTING)
    )
    rest = parts_of(building, others)
    parts: list[Part] = [*rest.bars, *rest.walls, *rest.slabs]
    parts += {piece.part: None for line in layout.all_lines for piece in (*line.pieces, *line.hidden)}
    parts += [part for grid in layout.grids for part in grid.plane.parts]
    parts += [slab for plate in layout.plates if not plate.on_ground for slab in plate.slabs]
    weights = net_weights(building, parts)
    shown = {piece.part.index for line in layout.all_lines for piece in line.pieces}
    for line in (line for line in layout.all_lines if line.hidden):
        for piece in (piece for piece in line.hidden if piece.part.index not in shown):
            if piece.part.element.material.substance is Substance.STEEL:
                weights.kn[piece.part.index] = 0.0
            weights.inside[piece.part.index] = line.piece_at((piece.start + piece.end) / 2).part.index
    return weights


def _load(
    building: Building,
    project: Project,
    layout: Layout,
    segments: Segments,
    levels: Levels,
    weights: NetWeights,
    shelter: Shelter,
) -> tuple[Ledger, Stairs, Loads | None]:
    ledger = Ledger(np.zeros((len(layout.nodes), len(Gravity))))
    beams = beam_sites(layout, segments)
    decks = tributaries(layout, segments, beams)
    placed = weigh_frames(ledger, layout, segments, weights.kn) | weigh_walls(ledger, layout, weights.kn)
    placed |= load_decks(ledger, building, project, layout, decks, weights.kn, shelter)
    carriers = Carriers(layout, segments, beams, decks, levels)
    stairs, in_stairs = load_stairs(ledger, building, project, carriers, weights.kn)
    load_points(ledger, building, project, carriers)
    carry_loads(ledger, building, project, carriers, weights, placed | in_stairs, shelter)
    return ledger, stairs, reducible_loads(building, project, layout, decks, shelter)


def _upright_nodes(model: Model, segments: Segments) -> Bools:
    upright = np.zeros(len(model.nodes), bool)
    upright[model.frames.nodes[segments.is_upright]] = upright[model.shells.quads] = True
    return upright
