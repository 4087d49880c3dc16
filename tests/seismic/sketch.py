"""Small structures drawn by hand, so that the seismic procedure is tested without an IFC file."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import shapely

from kokoh.building.model import Material, Role, Substance
from kokoh.building.section import rectangle
from kokoh.fem.model import NONE, FrameLoads, Frames, Loads, Masses, Model, Shells
from kokoh.idealise.diagonals import find_diagonals, find_links, joints_of
from kokoh.project.settings import Project
from kokoh.seismic.procedure import analyse
from kokoh.structure import Bracing, Floor, FrameOrigins, Meets, Member, Pier, Structure

E_KPA = 25e6
CONCRETE = Material("concrete", Substance.CONCRETE, 24, (E_KPA / 4.7e6) ** 2, 420)
STEEL = Material("steel", Substance.STEEL, 78.5, None, 250)
SITE = {"s1": 0.4, "sds": 0.8, "sd1": 0.5}
MEETS = {Role.COLUMN: Meets.COLUMN, Role.BEAM: Meets.BEAM, Role.BRACE: Meets.BRACE}


def column_stiffness(size, height):
    """Fixed at both ends."""
    return E_KPA * size**4 / height**3


def frame(heights=(4, 4, 4), xs=(0, 6, 12), ys=(0, 6, 12), weights=1500, sizes=0.5, **options):
    return Sketch(**options).tower(heights, xs, ys, weights, sizes)


class Sketch:
    """With `shear_building`, beams do not bend and columns do not stretch or twist, as hand calculations assume."""

    def __init__(self, shear_building=True, material=CONCRETE):
        self.shear_building, self.material = shear_building, material
        self.bars, self.walls, self.floors = {}, [], []

    def tower(self, heights, xs, ys, weights=1500, sizes=0.5, base=0):
        levels = base + np.cumsum([0, *heights])
        weights, sizes = (np.broadcast_to(each, len(heights)) for each in (weights, sizes))
        for (low, z), weight, size in zip(pairwise(levels), weights, sizes, strict=True):
            for x, y in product(xs, ys):
                self.bar(Role.COLUMN, (x, y, low), (x, y, z), size)
            for (a, b), y in product(pairwise(xs), ys):
                self.bar(Role.BEAM, (a, y, z), (b, y, z))
            for x, (a, b) in product(xs, pairwise(ys)):
                self.bar(Role.BEAM, (x, a, z), (x, b, z))
            outline = shapely.box(xs[0], ys[0], xs[-1], ys[-1])
            self.floors.append({"z": z, "height": z - low, "outline": outline, "weight": weight, "rigid": True})
        return self

    def bar(self, role, start, end, size=0.5):
        self.bars[start, end] = (role, size)
        return self

    def without(self, start, end):
        del self.bars[start, end]
        return self

    def wall(self, start, end, levels, thickness=0.25):
        self.walls += [(np.array(start), np.array(end), low, high, thickness) for low, high in pairwise(levels)]
        return self

    def change_floors(self, which=None, **changes):
        """Takes outline, weight, rigid, centre, live and plumb."""
        for number in range(len(self.floors)) if which is None else which:
            self.floors[number].update(changes)
        return self

    def element(self, start, end):
        return list(self.bars).index((start, end))

    def analyse(self, site=None, **tables):
        return analyse(self.structure(), Project(site=SITE | (site or {}), **tables))

    def structure(self):
        numbers = defaultdict(lambda: len(numbers))

        def node(*point):
            return numbers[tuple(np.round(point, 6))]

        ends = np.array([[node(*start), node(*end)] for start, end in self.bars], dtype=int).reshape(-1, 2)
        quads, piers, plumb = self._mesh(node)
        roles = [role for role, _ in self.bars.values()]
        plumb += [(upper, lower, n) for n, (lower, upper) in enumerate(ends) if roles[n] is Role.COLUMN]
        points = np.array(list(numbers), dtype=float)
        plans = sorted(self.floors, key=lambda floor: floor["z"])
        on_floor = np.full(len(points), NONE)
        for number, plan in enumerate(plans):
            inside = shapely.intersects_xy(plan["outline"].envelope, points[:, :2])
            on_floor[inside & np.isclose(points[:, 2], plan["z"])] = number
        rigid = np.array([plan["rigid"] for plan in plans] + [False])
        sections = tuple(rectangle(size, size) for _, size in self.bars.values())
        model = Model(
            nodes=points,
            leaders=np.arange(len(points)),
            diaphragms=np.where(rigid[on_floor], on_floor, NONE),
            restraints=np.repeat(points[:, 2:] == 0, 6, axis=1),
            frames=self._frames(ends, roles, sections),
            shells=_shells(quads),
        )
        masses, mass_floors, loads = _weights(plans, points, on_floor)
        structure = Structure(
            model=model,
            loads=loads,
            masses=masses,
            mass_floors=mass_floors,
            floors=tuple(_floor(number, plan, on_floor, plumb) for number, plan in enumerate(plans)),
            base_z_m=0.0,
            members=_members(points, ends, roles, quads),
            origins=FrameOrigins(
                elements=tuple((number,) for number in range(len(ends))),
                sections=sections,
                materials=(self.material,) * len(ends),
                faces_m=np.zeros((len(ends), 2)),
                flanges_m=np.zeros((len(ends), 3)),
            ),
            piers=tuple(piers),
            shell_elements=np.array([element for *_, element in quads], dtype=int),
            dead_on_ground_kn=0.0,
            dead_unplaced_kn=0.0,
        )
        joints = joints_of(structure)
        diagonals = find_diagonals(structure, joints, {})
        return replace(structure, bracing=Bracing(diagonals=diagonals, links=find_links(structure, joints, diagonals)))

    def _frames(self, ends, roles, sections):
        beam, column = (np.array([each is role for each in roles], dtype=bool) for role in (Role.BEAM, Role.COLUMN))
        stiff, zeros = 1e6 if self.shear_building else 1, np.zeros(len(ends))
        inertia = np.array([section.iy_m4 for section in sections]) * np.where(beam, stiff, 1)
        return Frames(
            nodes=ends,
            up=np.where(column[:, None], [1.0, 0, 0], [0, 0, 1.0]),
            e_kpa=zeros + E_KPA,
            g_kpa=zeros + E_KPA / 2.4,
            area_m2=np.array([section.area_m2 for section in sections]) * np.where(column, stiff, 1),
            iy_m4=inertia,
            iz_m4=inertia,
            torsion_m4=np.array([section.torsion_m4 for section in sections]) / stiff,
            shear_area_y_m2=zeros,
            shear_area_z_m2=zeros,
            rigid_ends_m=np.zeros((len(ends), 2)),
            releases=np.zeros((len(ends), 2, 3), dtype=bool),
        )

    def _mesh(self, node, cells=4):
        quads, piers, plumb = [], [], []
        for element, (start, end, low, high, thickness) in enumerate(self.walls, start=len(self.bars)):
            plan, first = np.linspace(start, end, cells + 1), len(quads)
            grid = np.array([[node(*point, z) for point in plan] for z in np.linspace(low, high, cells + 1)])
            for row, at in product(range(cells), repeat=2):
                quads.append(([*grid[row, at : at + 2], *grid[row + 1, at : at + 2][::-1]], thickness, element))
            length = float(np.linalg.norm(end - start))
            pier = Pier(
                elements=(element,),
                wall=element,
                foot=np.append((start + end) / 2, low),
                direction=(end - start) / length,
                length_m=length,
                height_m=high - low,
                thickness_m=thickness,
                foot_shells=first + np.arange(cells),
                foot_nodes=grid[0],
                head_shells=len(quads) - cells + np.arange(cells),
                head_nodes=grid[-1],
            )
            piers.append(pier)
            plumb += [(grid[-1, at], grid[0, at], element) for at in (0, -1)]
        return quads, piers, plumb


def _shells(quads):
    ones = np.ones(len(quads))
    return Shells(
        nodes=np.array([nodes for nodes, *_ in quads], dtype=int).reshape(-1, 4),
        thickness_m=np.array([thickness for _, thickness, _ in quads]),
        e_kpa=E_KPA * ones,
        poisson=0.2 * ones,
        membrane_factor=ones,
        bending_factor=ones,
    )


def _floor(number, plan, on_floor, plumb):
    own = np.array([line for line in plumb if on_floor[line[0]] == number], dtype=int).reshape(-1, 3)
    lower, counts = np.unique(on_floor[own[:, 1]], return_counts=True)
    return Floor(
        name=f"L{number + 1}",
        z_m=float(plan["z"]),
        height_m=float(plan["height"]),
        diaphragm=number if plan["rigid"] else NONE,
        outline=plan["outline"],
        plumb_lines=own[:, :2] if plan.get("plumb", True) else own[:0, :2],
        below=int(lower[counts.argmax()]),
        elements=tuple(np.unique(own[:, 2]).tolist()),
    )


def _weights(plans, points, on_floor):
    """A plate's mass is spread evenly over its bounds; framing with no plate has equal masses at its joints."""
    rows, nodal = [], np.zeros((3, len(points), 6))
    for number, plan in enumerate(plans):
        nodes, mass = np.flatnonzero(on_floor == number), plan["weight"] / 9.81
        nodal[:2, nodes, 2] = -np.array([[plan["weight"]], [plan.get("live", 0)]]) / len(nodes)
        bounds = np.reshape(plan["outline"].bounds, (2, 2))
        if plan["rigid"]:
            centre = plan.get("centre", bounds.mean(axis=0))
            rows.append((number, nodes[0], centre, mass, mass * (np.ptp(bounds, axis=0) ** 2).sum() / 12))
        else:
            rows += [(number, node, points[node, :2], mass / len(nodes), 0.0) for node in nodes]
    floors, node, position, mass, polar = (np.array(column) for column in zip(*rows, strict=True))
    none = np.zeros(0, dtype=int)
    spans = FrameLoads(case=none, frame=none, stretch_m=np.zeros((0, 2)), force_kn=np.zeros((0, 3)))
    masses = Masses(node=node, position=position.astype(float), mass_t=mass, polar_t_m2=polar)
    return masses, floors, Loads(nodal=nodal, on_frames=spans)


def _members(points, ends, roles, quads):
    spans = points[ends[:, 1]] - points[ends[:, 0]]
    ways = [tuple(np.round(span / np.linalg.norm(span), 6)) for span in spans]
    lines, open_ends = [], {}
    for number in sorted(range(len(ends)), key=lambda n: tuple(points[ends[n, 0]][::-1])):
        line = open_ends.pop((ends[number, 0], ways[number]), None)
        if line is None:
            lines.append(line := [])
        line.append(number)
        open_ends[ends[number, 1], ways[number]] = line
    met = defaultdict(list)
    for line in lines:
        for node in np.unique(ends[line]):
            met[node].append((line[0], MEETS[roles[line[0]]]))
    for node in {node for nodes, *_ in quads for node in nodes}:
        met[node].append((NONE, Meets.WALL))
    for node in np.flatnonzero(points[:, 2] == 0):
        met[node].append((NONE, Meets.SUPPORT))

    def meets(line):
        nodes = [*ends[line, 0], ends[line[-1], 1]]
        return tuple(max((m for other, m in met[node] if other != line[0]), default=Meets.NOTHING) for node in nodes)

    return tuple(Member(role=roles[line[0]], frames=tuple(line), meets=meets(line)) for line in lines)
