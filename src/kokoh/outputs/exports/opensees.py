"""An OpenSeesPy script: the model as tables, under a fixed program that builds and solves it.

Users' names reach the script only as escaped string literals, never as comments or code.
"""

from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from typing import Any

import numpy as np

from kokoh import __version__
from kokoh.arrays import Floats
from kokoh.building.model import Building
from kokoh.fem.model import NONE, Model
from kokoh.outputs.exports.earthquake import static_forces_kn, storeys_of_masses
from kokoh.response import Response
from kokoh.structure import Gravity, Structure

_MODES = 12
_MOMENTS = ("T", "My", "Mz")
_END = '\nif __name__ == "__main__":\n    main()\n'


def opensees_script(building: Building, structure: Structure, response: Response) -> str:
    program = files(__package__).joinpath("opensees_program.txt").read_text(encoding="utf-8")
    parts = [
        *_heading(building, response),
        *_joints(structure.model),
        *_frames(building, structure),
        *_shells(building, structure),
        *_masses(structure, response),
        *_loads(structure),
    ]
    return "\n".join([program, *parts, _END])


def _literal(value: Any) -> str:
    if isinstance(value, str):
        return ascii("".join(letter if letter.isprintable() else " " for letter in value))
    if isinstance(value, list | tuple):
        return f"({', '.join(map(_literal, value))}{',' * (len(value) == 1)})"
    return repr(float(f"{value:.9g}") + 0.0) if isinstance(value, float) else repr(value)


def _table(name: str, columns: str, rows: Iterable[Sequence[Any]]) -> str:
    return "".join([f"# {columns}\n{name} = [\n", *(f"    {_literal(row)},\n" for row in rows), "]\n"])


def _rows(*columns: Any) -> Iterator[tuple[Any, ...]]:
    return zip(*(each.tolist() if isinstance(each, np.ndarray) else each for each in columns), strict=True)


def _tags(count: int) -> range:
    return range(1, count + 1)


def _heading(building: Building, response: Response) -> Iterator[str]:
    place = building.placement
    yield (
        f"BUILDING = {_literal(building.name)}\n"
        f"WRITTEN_BY = {_literal(f'Kokoh {__version__}')}\n"
        f"# In the IFC's world, this origin lies at {_literal(place.origin.round(4).tolist())} m, "
        f"and x is turned {place.axis_degrees:.3f} degrees from X.\n"
        f"P_DELTA = {response.second_order}\n"
        f"PROVISIONAL = {bool(response.provisional)}\n"
        f"KOKOH_PERIODS = {_literal([round(period, 6) for period in response.seismic.periods_s[:_MODES]])}\n"
        f"KOKOH_DEAD_REACTION = {response.dead_reaction_kn:.3f}\n"
    )


def _joints(model: Model) -> Iterator[str]:
    tags = np.arange(len(model.nodes)) + 1
    held, follows = model.restraints.any(axis=1), model.leaders + 1 != tags
    yield _table("NODES", "node, x, y, z", _rows(tags, *model.nodes.round(9).T))
    yield _table("SUPPORTS", "node, ux uy uz rx ry rz held", _rows(tags[held], model.restraints[held].astype(int)))
    yield _table("RIGID_LINKS", "leading node, following node", _rows(model.leaders[follows] + 1, tags[follows]))


def _kinds(properties: Floats) -> tuple[Floats, Any, Any]:
    """The distinct rows, the first user of each, and each user's tag."""
    rounded = properties.astype(np.float32)
    _, first, kind = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
    return properties[first], first, kind.ravel() + 1


def _frames(building: Building, structure: Structure) -> Iterator[str]:
    model, origins = structure.model, structure.origins
    frames = model.frames
    stiffness = (frames.e_kpa, frames.g_kpa, frames.area_m2, frames.iy_m4, frames.iz_m4, frames.torsion_m4)
    sections, first, kind = _kinds(np.column_stack([*stiffness, frames.shear_area_y_m2, frames.shear_area_z_m2]))
    yield _table(
        "SECTIONS",
        "section, name, E, G, A, Iy, Iz, J, shear area y, shear area z; Iy, Iz and J of concrete are cracked",
        _rows(_tags(len(sections)), [origins.sections[k].label for k in first], *sections.T),
    )
    names = [building.elements[elements[0]].name for elements in origins.elements]
    releases = [[" ".join(np.compress(end, _MOMENTS)) if any(end) else "" for end in ends] for ends in frames.releases]
    rows = _rows(_tags(len(names)), frames.nodes + 1, kind, frames.up.round(9), frames.rigid_ends_m, releases, names)
    yield _table(
        "FRAMES",
        "frame, nodes, section, local z, rigid length at each end, moments released at each end, element",
        (row for row, deforms in zip(rows, _deforms(model), strict=True) if deforms),
    )


def _deforms(model: Model) -> Any:
    """A frame inside one rigid joint has no stiffness to give."""
    first, second = model.leaders[model.frames.nodes].T
    return first != second


def _shells(building: Building, structure: Structure) -> Iterator[str]:
    shells, before = structure.model.shells, len(structure.model.frames.nodes)
    plates, _, kind = _kinds(
        np.column_stack(
            [shells.e_kpa, shells.poisson, shells.thickness_m, shells.membrane_factor, shells.bending_factor]
        )
    )
    yield _table(
        "PLATES",
        "plate, E, Poisson's ratio, thickness, share of the stiffness in its plane, and in bending",
        _rows(_tags(len(plates)), *plates.T),
    )
    corners = [[node + 1 for node in nodes if node != NONE] for nodes in shells.nodes.tolist()]
    names = [building.elements[element].name for element in structure.shell_elements]
    yield _table(
        "SHELLS", "shell, nodes, plate, element", _rows(before + 1 + np.arange(len(kind)), corners, kind, names)
    )


def _masses(structure: Structure, response: Response) -> Iterator[str]:
    model, masses = structure.model, structure.masses
    tied = [np.flatnonzero(model.diaphragms == number) for number in range(model.diaphragms.max() + 1)]
    levels = [float(np.quantile(model.nodes[nodes, 2].round(9), 0.5, method="higher")) for nodes in tied]
    yield _table("DIAPHRAGMS", "level, nodes", _rows(levels, [(nodes + 1).tolist() for nodes in tied]))
    yield _table(
        "MASSES",
        "node, centre in plan, mass, polar inertia, storey from 1, static earthquake force in x and y",
        _rows(
            model.leaders[masses.node] + 1,
            masses.position,
            masses.mass_t,
            masses.polar_t_m2,
            storeys_of_masses(structure, response) + 1,
            static_forces_kn(structure, response),
        ),
    )
    yield _table(
        "STOREYS",
        "name, Kokoh's elastic drift in x and y under those forces (None unless rigid floors stand one on another)",
        _rows([storey.name for storey in response.storeys], _drifts_m(structure, response)),
    )


def _drifts_m(structure: Structure, response: Response) -> list[Any]:
    model, floors = structure.model, structure.floors
    under = [NONE, *(floor.diaphragm for floor in floors[:-1])]
    feet = [model.leaders[floor.plumb_lines.reshape(-1, 2)[:, 1].astype(int)] for floor in floors]
    stacked = model.restraints[feet[0], 0].all() and all(
        floor.diaphragm != NONE and len(nodes) and (model.diaphragms[nodes] == below).all()
        for floor, nodes, below in zip(floors, feet, under, strict=True)
    )
    if not stacked or len(structure.floors) != len(response.storeys):
        return [None] * len(response.storeys)
    forces = np.array([(each.x.static_force_kn, each.y.static_force_kn) for each in response.storeys])
    stiffness = np.array([(each.x.stiffness_kn_m, each.y.stiffness_kn_m) for each in response.storeys])
    return list((forces[::-1].cumsum(axis=0)[::-1] / stiffness).tolist())


def _loads(structure: Structure) -> Iterator[str]:
    model, spans = structure.model, structure.loads.on_frames
    names = np.array([case.name.lower().replace("_", " ") for case in Gravity])
    start, end = model.nodes[model.frames.nodes[spans.frame]].transpose(1, 0, 2)
    shares = np.sort(spans.stretch_m, axis=1) / np.maximum(np.linalg.norm(end - start, axis=1), 1e-9)[:, None]
    shares, carried = shares.clip(0, 1).round(7), _deforms(model)[spans.frame]
    moments = np.cross((end - start) * shares.mean(axis=1)[:, None], spans.force_kn)
    nodal = structure.loads.nodal.copy()
    in_joints = (spans.case[~carried], model.frames.nodes[spans.frame[~carried], 0])
    np.add.at(nodal, in_joints, np.hstack([spans.force_kn, moments])[~carried])
    case, node = np.nonzero(nodal.any(axis=2))
    yield _table(
        "NODE_LOADS", "case, node, Fx Fy Fz Mx My Mz", _rows(names[case], node + 1, nodal[case, node].round(6))
    )
    rows = np.flatnonzero(carried & spans.force_kn.any(axis=1))
    rows = rows[np.lexsort((shares[rows, 0], spans.frame[rows], spans.case[rows]))]
    yield _table(
        "FRAME_LOADS",
        "case, frame, from and to as shares of its length, total Fx Fy Fz",
        _rows(names[spans.case[rows]], spans.frame[rows] + 1, shares[rows], spans.force_kn[rows].round(6)),
    )
