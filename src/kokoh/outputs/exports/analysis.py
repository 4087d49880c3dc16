"""The analytical model as the records of an IFC analysis model: joints, members, masses and loads."""

from collections.abc import Iterator, Sequence

import numpy as np

from kokoh.arrays import GRAVITY_M_S2, Floats, Ints
from kokoh.building.model import Building
from kokoh.fem.model import NONE
from kokoh.ifc.analysis_records import AnalysisModel, CurveLoad, Joint, LoadCase, Mass, Nature
from kokoh.ifc.write import Measure, Quantity
from kokoh.outputs.exports.carried import carried_weights
from kokoh.outputs.exports.earthquake import static_forces_kn
from kokoh.outputs.exports.members import Members
from kokoh.response import Response
from kokoh.structure import Gravity, Idealisation, Structure

_CASES = {
    Gravity.DEAD: ("Dead", Nature.DEAD),
    Gravity.LIVE: ("Live", Nature.LIVE),
    Gravity.ROOF_LIVE: ("Roof live", Nature.LIVE),
}


def analysis_model(
    building: Building, idealisation: Idealisation, structure: Structure, response: Response
) -> AnalysisModel:
    members = Members(building, structure)
    curves, surfaces = [members.curve(run) for run in members.runs], [*members.walls(), *members.slabs()]
    joints = np.unique([link.joint for item in (*curves, *surfaces) for link in item.links])
    carried = list(carried_weights(building, idealisation, structure, members.nodes))
    loads = _Loads(building, structure, joints)
    return AnalysisModel(
        name=f"{building.name}: Kokoh's analysis model",
        nodes=building.placement.to_world(np.array(members.nodes.places)),
        joints=[Joint(joint, tuple(structure.model.restraints[joint].tolist())) for joint in joints.tolist()],
        curves=curves,
        surfaces=surfaces,
        masses=list(loads.masses()),
        carried=carried,
        cases=[*loads.gravity(members.runs), *loads.earthquakes(response)],
    )


class _Loads:
    def __init__(self, building: Building, structure: Structure, joints: Ints) -> None:
        self._placement, self._structure, self._joints = building.placement, structure, joints
        model = structure.model
        # IFC has no joint without a member, so what acts on one goes to the nearest that has.
        self._joint_of = model.leaders.copy()
        for node in np.flatnonzero(~np.isin(model.leaders, joints)):
            self._joint_of[node] = joints[np.linalg.norm(model.nodes[joints] - model.nodes[node], axis=1).argmin()]

    def gravity(self, runs: Sequence[Sequence[int]]) -> Iterator[LoadCase]:
        model, loads = self._structure.model, self._structure.loads
        spans, ends = loads.on_frames, model.nodes[model.frames.nodes]
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        curve, before = np.full(len(ends), NONE), np.zeros(len(ends))
        for number, run in enumerate(map(list, runs)):
            curve[run], before[run] = number, lengths[run].cumsum() - lengths[run]
        stretches = (before[spans.frame, None] + np.sort(spans.stretch_m, axis=1)).round(6)
        share = spans.stretch_m.mean(axis=1) / np.maximum(lengths[spans.frame], 1e-9)
        middles = ends[spans.frame, 0] + share[:, None] * (ends[:, 1] - ends[:, 0])[spans.frame]
        forces = spans.force_kn @ self._placement.rotation.T
        for case, (name, nature) in _CASES.items():
            own = (spans.case == case) & spans.force_kn.any(axis=1)
            on, off = own & (curve[spans.frame] != NONE), own & (curve[spans.frame] == NONE)
            on_joints = self._at_joints(
                np.concatenate([np.arange(len(model.nodes)), model.frames.nodes[spans.frame[off], 0]]),
                np.concatenate([model.nodes, middles[off]]),
                np.concatenate([loads.nodal[case], np.pad(spans.force_kn[off], ((0, 0), (0, 3)))]),
            )
            rows = zip(curve[spans.frame[on]].tolist(), stretches[on].tolist(), forces[on].tolist(), strict=True)
            yield LoadCase(name, nature, on_joints, [CurveLoad(k, (at[0], at[1]), tuple(kn)) for k, at, kn in rows])

    def earthquakes(self, response: Response) -> Iterator[LoadCase]:
        nodes, forces_kn = self._structure.masses.node, static_forces_kn(self._structure, response)
        mark = " (provisional: placeholder site)" if response.provisional else ""
        for axis, name in enumerate("xy"):
            loads = self._at_joints(nodes, self._centres(), np.outer(forces_kn[:, axis], np.eye(6)[axis]))
            yield LoadCase(f"Static earthquake {name}{mark}", Nature.EARTHQUAKE, loads)

    def masses(self) -> Iterator[Mass]:
        model, masses = self._structure.model, self._structure.masses
        centres = self._placement.to_world(self._centres()).tolist()
        names = {floor.diaphragm: floor.name for floor in self._structure.floors}
        for row, node in enumerate(masses.node):
            weight = {"SeismicWeight": Quantity(GRAVITY_M_S2 * masses.mass_t[row], Measure.KILONEWTONS)}
            if (diaphragm := model.diaphragms[model.leaders[node]]) == NONE:
                yield Mass(None, [int(self._joint_of[node])], weight)
                continue
            gyration = np.sqrt(masses.polar_t_m2[row] / masses.mass_t[row])
            lengths = {"CentreX": centres[row][0], "CentreY": centres[row][1], "RadiusOfGyration": gyration}
            yield Mass(
                names.get(diaphragm, ""),
                self._joints[model.diaphragms[self._joints] == diaphragm].tolist(),
                weight | {key: Quantity(value, Measure.METRES) for key, value in lengths.items()},
            )

    def _centres(self) -> Floats:
        masses = self._structure.masses
        return np.column_stack([masses.position, self._structure.model.nodes[masses.node, 2]])

    def _at_joints(self, nodes: Ints, places: Floats, loads: Floats) -> dict[int, list[float]]:
        """Loads (n, 6) that act at `places`, brought to the joints of `nodes` and turned to the world's axes."""
        model, joints = self._structure.model, self._joint_of[nodes]
        moments = loads[:, 3:] + np.cross(places - model.nodes[joints], loads[:, :3])
        total = np.zeros((len(model.nodes), 2, 3))
        np.add.at(total, joints, np.stack([loads[:, :3], moments], axis=1) @ self._placement.rotation.T)
        rows = total.reshape(-1, 6).round(7)
        return {int(joint): rows[joint].tolist() for joint in np.flatnonzero(rows.any(axis=1))}
