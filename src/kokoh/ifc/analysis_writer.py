"""Add an IfcStructuralAnalysisModel to a copy of an IFC file, in place of one that an earlier export left."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from kokoh.ifc import step
from kokoh.ifc.analysis_earlier import SETTINGS, earlier_export
from kokoh.ifc.analysis_records import AnalysisModel, Curve, CurveLoad, Item, Joint, Link, LoadCase, Surface
from kokoh.ifc.analysis_writer_materials import add_materials
from kokoh.ifc.analysis_writer_text import Statements, label, listed, reals
from kokoh.ifc.source import Source

_NEWTONS = 1e3


def with_analysis_model(source: Source, model: AnalysisModel) -> bytes:
    """The source is not changed."""
    gone, referrers = earlier_export(source.file)
    data = step.without(step.editable(source.data), gone, referrers)
    out = Statements(source, step.highest_number(data) + 1, model.nodes)
    _Writer(out, model).add_all([f"#{each.id()}" for each in source.file.by_type("IfcBuilding")], gone)
    data = step.without(data, out.replaced.keys(), ())
    return step.appended(data, [*out.replaced.values(), *out.lines], source.path.name)


class _Writer:
    def __init__(self, out: Statements, model: AnalysisModel) -> None:
        self._out, self._model = out, model
        self._joints = {joint.node: self._joint(number, joint) for number, joint in enumerate(model.joints, 1)}
        self._curves = [self._curve(curve) for curve in model.curves]

    def add_all(self, buildings: Sequence[str], gone: Collection[int]) -> None:
        out, model = self._out, self._model
        members: list[tuple[str, Item]] = [*zip(self._curves, model.curves, strict=True)]
        members += [(self._surface(surface), surface) for surface in model.surfaces]
        self._relate(members, gone)
        add_materials(out, members)
        self._add_weights()
        cases = listed(self._case(case) for case in model.cases if case.on_joints or case.on_curves)
        placement = [] if out.old else [out.placement()]
        whole = out.root("IFCSTRUCTURALANALYSISMODEL", model.name, "$,.LOADING_3D.,$", cases, "$", *placement)
        out.group(whole, [*self._joints.values(), *(member for member, _ in members)])
        if buildings:
            out.root("IFCRELSERVICESBUILDINGS", "", whole, listed(buildings))
        out.add_property_sets()

    def _condition(self, held: Iterable[bool]) -> str:
        words = ("0.", "-1.") if self._out.old else ("IFCBOOLEAN(.F.)", "IFCBOOLEAN(.T.)")
        return self._out.once(f"IFCBOUNDARYNODECONDITION($,{','.join(words[each] for each in held)})")

    def _joint(self, number: int, joint: Joint) -> str:
        out = self._out
        shape = out.shape("Vertex", out.vertex(joint.node))
        support = self._condition(joint.held) if any(joint.held) else "$"
        return out.root("IFCSTRUCTURALPOINTCONNECTION", str(number), "$", shape, support + ",$" * (not out.old))

    def _curve(self, curve: Curve) -> str:
        out = self._out
        shape = out.shape("Edge", out.add(f"IFCEDGE({','.join(map(out.vertex, curve.ends))})"))
        axis = [] if out.old else [out.direction(curve.up)]
        return out.root(
            "IFCSTRUCTURALCURVEMEMBER", curve.name, label(curve.role), shape, ".RIGID_JOINED_MEMBER.", *axis
        )

    def _surface(self, surface: Surface) -> str:
        out = self._out
        shape, kind = out.shape("Face", out.face(surface.rings)), ".SHELL." if surface.bends else ".MEMBRANE_ELEMENT."
        thickness = reals([surface.thickness_m * out.metre])
        return out.root("IFCSTRUCTURALSURFACEMEMBER", surface.name, label(surface.role), shape, kind, thickness)

    def _relate(self, members: Sequence[tuple[str, Item]], gone: Collection[int]) -> None:
        standing_for = defaultdict(list)
        for member, item in members:
            for link in item.links:
                self._link(member, link)
            for element in (element for element in item.elements if element not in gone):
                standing_for[element].append(member)
            self._out.describe(member, "Kokoh_Stiffness", item.stiffness)
            self._out.describe(member, SETTINGS, item.settings)
        for element, own in standing_for.items():
            self._out.root("IFCRELASSIGNSTOPRODUCT", "", listed(own), "$", f"#{element}")

    def _link(self, member: str, link: Link) -> None:
        out = self._out
        hinge = self._condition([True] * 3 + [not each for each in link.released]) if any(link.released) else "$"
        rigid = reals([link.rigid_m * out.metre]) if link.rigid_m else "$"
        attributes = (member, self._joints[link.joint], hinge, "$", rigid, "$")
        if link.node == link.joint:
            out.root("IFCRELCONNECTSSTRUCTURALMEMBER", "", *attributes)
        else:
            arm = out.add(f"IFCCONNECTIONPOINTECCENTRICITY({out.vertex(link.node)},{out.vertex(link.joint)},$,$,$)")
            out.root("IFCRELCONNECTSWITHECCENTRICITY", "", *attributes, arm)

    def _add_weights(self) -> None:
        out = self._out
        for mass in self._model.masses:
            joints = [self._joints[joint] for joint in mass.joints]
            if mass.diaphragm is None:
                out.describe(joints[0], "Kokoh_Mass", mass.properties)
            else:
                out.group(group := out.root("IFCGROUP", mass.diaphragm, "'rigid diaphragm'"), joints)
                out.describe(group, "Kokoh_Mass", mass.properties)
        for carried in self._model.carried:
            shape = out.shape("Face", *map(out.face, carried.faces)) + ",$" * (out.schema == "IFC4X3")
            out.describe(out.root("IFCANNOTATION", carried.name, "'carried weight'", shape), SETTINGS, carried.settings)

    def _case(self, case: LoadCase) -> str:
        out = self._out
        actions = [
            self._action("POINT", self._joints[joint], "$,$", self._single_force(values))
            for joint, values in case.on_joints.items()
        ]
        actions += map(self._curve_action, case.on_curves)
        head = "$,.LOAD_CASE.,.{}.,.{}.,1.,$".format(*case.nature.value)
        # The loads hold the members' own weight already.
        kind, own_weight = ("GROUP", "") if out.old else ("CASE", ",(0.,0.,0.)")
        out.group(group := out.root(f"IFCSTRUCTURALLOAD{kind}", case.name, head + own_weight), actions)
        return group

    def _single_force(self, values: Sequence[float]) -> str:
        size = self._out.size_si
        forces = reals(value * _NEWTONS / size["FORCEUNIT"] for value in values[:3])
        moments = reals(value * _NEWTONS / size["TORQUEUNIT"] for value in values[3:]) or "0.,0.,0."
        return self._out.once(f"IFCSTRUCTURALLOADSINGLEFORCE($,{forces},{moments})")

    def _curve_action(self, load: CurveLoad) -> str:
        out, member, (start, end) = self._out, self._curves[load.curve], load.stretch_m
        if start == end:
            shape = out.shape("Vertex", self._vertex_on(load.curve, start))
            return self._action("POINT", member, shape, self._single_force(load.force_kn))
        scale = _NEWTONS / (end - start) / out.size_si["LINEARFORCEUNIT"]
        even = out.once(f"IFCSTRUCTURALLOADLINEARFORCE($,{reals(scale * each for each in load.force_kn)},$,$,$)")
        if out.old:
            edge = out.add(f"IFCEDGE({self._vertex_on(load.curve, start)},{self._vertex_on(load.curve, end)})")
            return self._action("LINEAR", member, out.shape("Edge", edge), even, ".TRUE_LENGTH.")
        places = listed(f"({reals([at * out.metre])})" for at in load.stretch_m)
        stretch = out.once(f"IFCSTRUCTURALLOADCONFIGURATION($,({even},{even}),{places})")
        return self._action("CURVE", member, "$,$", stretch, ".TRUE_LENGTH.", ".LINEAR.")

    def _vertex_on(self, curve: int, at_m: float) -> str:
        start, end = self._model.nodes[list(self._model.curves[curve].ends)]
        return self._out.vertex_at(start + (end - start) * (at_m / np.linalg.norm(end - start)))

    def _action(self, kind: str, item: str, shape: str, load: str, *more: str) -> str:
        out = self._out
        frame = ".GLOBAL_COORDS.,.F." + ",$" * out.old
        action = out.root(f"IFCSTRUCTURAL{kind}ACTION", "", "$", shape, load, frame, *more)
        out.root("IFCRELCONNECTSSTRUCTURALACTIVITY", "", item, action)
        return action
