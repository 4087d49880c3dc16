"""Products for a file that has an IfcStructuralAnalysisModel and no physical model with bodies."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from ifcopenshell import entity_instance as Entity

from kokoh.arrays import Floats
from kokoh.building.drawing import MAIN_KINDS, NO_SETTINGS, Drawing, Kind, Layer, Product
from kokoh.building.solid import unit
from kokoh.ifc.analysis_conditions import Conditions, conditions_of, with_exported_settings
from kokoh.ifc.analysis_earlier import exported_roots
from kokoh.ifc.analysis_shapes import Sheet, Stick, Topology, solid_of
from kokoh.ifc.placements import MALFORMED, Placements, moved
from kokoh.ifc.places import to_first_world
from kokoh.ifc.relations import Relations, text
from kokoh.ifc.source import Source
from kokoh.notes import Assumption, Finding, Severity
from kokoh.project.settings import ElementSettings

_NAMES_SHOWN = 5
_LEVEL = 1e-3
_WEIGHT_SHEET_M = 0.02


def with_analysis_models(drawing: Drawing, sources: Sequence[Source]) -> Drawing:
    """The very same drawing where no file needs this. Otherwise the overrides have to be applied again."""
    exported = [exported_roots(source.file) for source in sources]
    for index, source in enumerate(sources):
        own = {root.id() for root in exported[index]}
        members = [m for m in source.file.by_type("IfcStructuralMember") if m.id() not in own and not m.IsDecomposedBy]
        if members and not _has_physical_model([p for p in drawing.products if p.source == index], len(members)):
            drawing = _with_members(drawing, sources, index, members)
    # Kokoh's own export stands for the whole building, whatever files that came in, so it is the last resort.
    for index, roots in enumerate(exported):
        members = [root for root in roots if root.is_a("IfcStructuralMember")]
        if members and all(product.mesh is None for product in drawing.products):
            weights = [root for root in roots if root.is_a("IfcAnnotation")]
            drawing = _with_members(drawing, sources, index, members, weights)
    return drawing


def _with_members(
    drawing: Drawing, sources: Sequence[Source], index: int, members: Sequence[Entity], weights: Sequence[Entity] = ()
) -> Drawing:
    source = sources[index]
    reader = _MemberReader(source, index, to_first_world(source, sources[0]))
    return replace(
        drawing,
        products=(*reader.added_to(drawing.products, members), *map(reader.weight, weights)),
        assumptions=(*drawing.assumptions, *_assumptions(source, len(members))),
        findings=(*drawing.findings, *reader.findings()),
    )


def overridden(stated: ElementSettings, given: ElementSettings) -> ElementSettings:
    """The file's own supports and releases, where the overrides do not say otherwise."""
    return given if stated is NO_SETTINGS else stated.model_copy(update=given.model_dump(exclude_none=True))


def _has_physical_model(products: Sequence[Product], members: int) -> bool:
    """A few proxies or fittings beside the analysis model are not one."""
    kinds = [product.kind for product in products if product.mesh is not None]
    return not MAIN_KINDS.isdisjoint(kinds) or len(kinds) > members / 2


def _by_owner(members: Sequence[Entity], physical: dict[int, int]) -> dict[int, list[Entity]]:
    """By the number of the element that they stand for, or else by their own."""
    groups = defaultdict(list)
    for member in sorted(members, key=lambda member: member.id()):
        owners = [link.RelatingProduct for link in member.HasAssignments if link.is_a("IfcRelAssignsToProduct")]
        owners += [link.RelatingElement for link in getattr(member, "ReferencesElement", ())]  # IFC2X3
        numbers = (owner.id() for owner in owners if owner is not None and owner.id() in physical)
        groups[next(numbers, member.id())].append(member)
    return groups


def _assumptions(source: Source, members: int) -> Iterator[Assumption]:
    yield Assumption(
        "model.geometry",
        "analysis model",
        f"{source.path.name} has no physical model with bodies, so solids were made from its {members} analytical "
        "members. They are joined where they touch, and the file's stiffnesses and densities are not used.",
    )
    if loads := len(source.file.by_type("IfcStructuralAction")):
        yield Assumption(
            "model.loads",
            "not used",
            f"The {loads} loads in {source.path.name} are not used. Give them under [loads] or in an override.",
        )


@dataclass(frozen=True)
class _Form:
    sticks: list[Stick]
    sheets: list[Sheet]

    @property
    def kind(self) -> Kind:
        if self.sheets:
            return Kind.WALL if self.sheets[0].upright else Kind.SLAB
        return Kind.COLUMN if self.sticks[0].upright else Kind.BEAM

    @property
    def level(self) -> bool:
        """Lying flat, and so with no foot that a support could hold."""
        rises = [abs(stick.direction[2]) for stick in self.sticks] + [float(sheet.upright) for sheet in self.sheets]
        return max(rises) < 0.1


class _MemberReader:
    def __init__(self, source: Source, index: int, to_world: Floats) -> None:
        self._source, self._index, self._to_world = source, index, to_world
        self._relations = Relations(source)
        self._topology = Topology(source, Placements(source.path.name))
        self._lost: dict[str, list[str]] = defaultdict(list)

    def added_to(self, drawn: Sequence[Product], members: Sequence[Entity]) -> list[Product]:
        """Gives bodies to the physical elements that members are assigned to, and lists the other members."""
        products = list(drawn)
        places = {product.entity: k for k, product in enumerate(products) if product.source == self._index}
        for owner, own in _by_owner(members, places).items():
            if owner not in places:
                products.append(self._product(own, None))
            elif products[places[owner]].mesh is None:
                products[places[owner]] = self._product(own, products[places[owner]])
        return products

    def _product(self, members: Sequence[Entity], physical: Product | None) -> Product:
        product = physical or self._bare_product(members[0])
        try:
            form = self._form(members)
            mesh = solid_of(form.sticks, form.sheets)
        except MALFORMED:
            mesh = None
        if mesh is None:
            return replace(product, unreadable=True)
        conditions = self._conditions(members, form)
        for what in conditions.lost | ({"tapering sections"} if any(map(self._tapers, members)) else set()):
            self._lost[what].append(product.name or product.guid)
        return replace(
            product,
            kind=physical.kind if physical and physical.kind is not Kind.PROXY else form.kind,
            mesh=moved(mesh, self._to_world),
            unreadable=False,
            layers=self._layers(members[0], form, product.layers),
            axis=self._to_world[:3, :3] @ form.sticks[0].direction if form.kind is Kind.BEAM else None,
            # Walls are left to their material, since infill is often drawn in an analysis model to weigh it.
            load_bearing=product.load_bearing if form.kind is Kind.WALL else True,
            stated=conditions.settings,
        )

    def weight(self, marker: Entity) -> Product:
        """Masonry, a stair or a finish, which an export marks with a face and a weight."""
        product = self._bare_product(marker)
        try:
            form = _Form([], self._topology.sheets(marker, _WEIGHT_SHEET_M))
            mesh, stated = solid_of([], form.sheets), with_exported_settings(NO_SETTINGS, marker)
        except MALFORMED:
            mesh = None
        if mesh is None:
            return replace(product, unreadable=True)
        return replace(product, kind=form.kind, mesh=moved(mesh, self._to_world), stated=stated)

    def findings(self) -> Iterator[Finding]:
        for what, names in sorted(self._lost.items()):
            yield Finding(
                "analysis-model-simplified",
                Severity.SERIOUS,
                f"{self._source.path.name} has {what} ({_shown(names)}), which Kokoh cannot model, so its forces may "
                "differ from that model's. Check those members separately, or export them as prismatic, with rigid "
                "or pinned ends and supports.",
            )

    def _bare_product(self, member: Entity) -> Product:
        storeys = (place for place in self._relations.ancestors(member.id()) if place.is_a("IfcBuildingStorey"))
        return Product(
            guid=text(member.GlobalId),
            ifc_class=member.is_a(),
            kind=Kind.BEAM if member.is_a("IfcStructuralCurveMember") else Kind.SLAB,
            name=text(member.Name),
            source=self._index,
            entity=member.id(),
            mesh=None,
            storey=next((text(storey.Name) for storey in storeys), ""),
        )

    def _form(self, members: Sequence[Entity]) -> _Form:
        form = _Form([], [])
        for member in members:
            usage = self._relations.material(member.id())
            if member.is_a("IfcStructuralCurveMember"):
                stick = self._stick(member)
                form.sticks.append(self._aimed(stick, member) if member.ObjectType == "brace" else stick)
            else:
                thickness = (member.Thickness or 0) * self._source.metres_per_unit
                form.sheets.extend(
                    self._topology.sheets(member, thickness or _thickness_m(self._relations.layers(usage)))
                )
        return form

    def _stick(self, member: Entity) -> Stick:
        # Of a tapering member, the smaller end.
        section = min(map(self._topology.section, self._profiles(member)), key=lambda section: section.area)
        return self._topology.stick(
            member, section, getattr(self._relations.material(member.id()), "CardinalPoint", None)
        )

    def _aimed(self, brace: Stick, member: Entity) -> Stick:
        """Beams are hung under their lines, so a brace must go as much lower to meet their axes at its joints."""
        ends = np.array([brace.start, brace.end])
        for joint in (link.RelatedStructuralConnection for link in member.ConnectedBy):
            others = (link.RelatingStructuralMember for link in joint.ConnectsStructuralMembers)
            beams = (self._stick(other) for other in others if other.ObjectType == "beam")
            axes_z = [
                each.start[2] + each.up[2] * each.section.centroid.y
                for each in beams
                if abs(each.direction[2]) < _LEVEL
            ]
            distances = np.linalg.norm(np.array([brace.start, brace.end]) - self._topology.points(joint)[0], axis=1)
            if axes_z and distances.min() < distances.max() / 4 and not joint.AppliedCondition:
                ends[distances.argmin(), 2] = min(axes_z)
        along = unit(ends[1] - ends[0])
        return replace(brace, start=ends[0], end=ends[1], up=unit(brace.up - along * (brace.up @ along)))

    def _profiles(self, member: Entity) -> list[Entity]:
        """At its start and, if it tapers, at its end."""
        usage = self._relations.material(member.id())
        sets = (getattr(usage, "ForProfileSet", usage), getattr(usage, "ForProfileEndSet", None))
        profiles = [
            getattr(one, "CompositeProfile", None) or getattr(one, "MaterialProfiles", [one])[0].Profile
            for one in sets
            if hasattr(one, "MaterialProfiles") or hasattr(one, "Profile")
        ]
        older = (link for link in member.HasAssociations if link.is_a("IfcRelAssociatesProfileProperties"))
        return profiles or [link.RelatingProfileProperties.ProfileDefinition for link in older]

    def _tapers(self, member: Entity) -> bool:
        return len({profile.id() for profile in self._profiles(member)}) > 1

    def _conditions(self, members: Sequence[Entity], form: _Form) -> Conditions:
        try:
            found = conditions_of(members, self._topology, level=form.level)
            return replace(found, settings=with_exported_settings(found.settings, members[0]))
        except MALFORMED:
            return Conditions(NO_SETTINGS, frozenset({"supports or releases that cannot be read"}))

    def _layers(self, member: Entity, form: _Form, physical: tuple[Layer, ...]) -> tuple[Layer, ...]:
        """Layers that do not add up to the member's own thickness give only their thickest material."""
        layers = self._relations.layers(self._relations.material(member.id())) or physical
        if form.sheets and layers and not np.isclose(_thickness_m(layers), form.sheets[0].thickness_m, rtol=0.01):
            return (replace(max(layers, key=lambda layer: layer.thickness_m or 0), thickness_m=None),)
        return layers


def _shown(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMES_SHOWN]) + (" and others" if len(names) > _NAMES_SHOWN else "")


def _thickness_m(layers: Sequence[Layer]) -> float:
    return sum(layer.thickness_m or 0.0 for layer in layers)
