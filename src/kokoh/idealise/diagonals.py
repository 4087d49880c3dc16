"""The steel braces of a model as straight runs: which brace a storey, which end at links, and which are slack."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress, pairwise

import numpy as np
from scipy.spatial import KDTree

from kokoh.arrays import Floats, Ints
from kokoh.building.model import Role, Substance
from kokoh.building.solid import unit
from kokoh.building.steel.measure import steel_section
from kokoh.building.steel.section import Kind
from kokoh.codes.sni7860.frames import BRACE_SLENDERNESS
from kokoh.fem.model import NONE
from kokoh.idealise.tolerances import STEP
from kokoh.structure import CUT_DEPTH, Diagonal, Link, Meets, Member, Structure

_STRAIGHT = 0.98
_RISES = (0.25, 0.985)  # of its length: what is flatter lies in a roof, and what is steeper is a post
_CROSSING = 0.2  # of their length, between the middles of two diagonals that make an X


@dataclass(frozen=True, eq=False)
class Joints:
    """What each frame's ends are joined to."""

    of_frames: Ints  # (frames, 2) leaders
    spans_m: Floats  # (frames, 3)
    firm: frozenset[int]  # on a column, a wall or a support
    propped: frozenset[int]  # those of them that hold a beam up

    def along(self, member: Member) -> list[int]:
        return [*self.of_frames[list(member.frames), 0].tolist(), int(self.of_frames[member.frames[-1], 1])]


def joints_of(structure: Structure) -> Joints:
    model = structure.model
    joints = Joints(model.frame_joints, model.frame_spans_m, frozenset(), frozenset())
    firm = {
        joint
        for member in structure.members
        for joint, meets in zip(joints.along(member), member.meets, strict=True)
        if meets >= Meets.COLUMN or member.role is Role.COLUMN
    }
    return replace(joints, firm=frozenset(firm), propped=frozenset(firm - _posts(structure, joints)))


def _posts(structure: Structure, joints: Joints) -> set[int]:
    """The joints at which a column stands on a beam or hangs from it, and so does not hold it up."""
    posts, held = set[int](), set[int]()
    for member in (member for member in structure.members if member.role is Role.COLUMN):
        foot, *above = joints.along(member)
        (held if member.meets[0] >= Meets.WALL else posts).add(foot)
        (posts if member.meets[0] is Meets.BRACE else held).update(above)
    return posts - held


def steel_members(structure: Structure, role: Role) -> Iterator[Member]:
    materials = structure.origins.materials
    return (m for m in structure.members if m.role is role and materials[m.frames[0]].substance is Substance.STEEL)


def find_diagonals(structure: Structure, joints: Joints, unbraced_m: Mapping[int, float]) -> tuple[Diagonal, ...]:
    """`unbraced_m` has, by element, the lengths that the user gave in place of the whole."""
    nodes = structure.model.nodes
    runs = list(_runs(structure, joints))
    found, chords = [], _chords(structure, joints, runs)
    for (frames, first, last), chord in zip(runs, chords, strict=True):
        ends = (first, last) if nodes[first, 2] <= nodes[last, 2] else (last, first)
        length = float(np.linalg.norm(nodes[last] - nodes[first]))
        free_mm = 1000 * unbraced_m.get(structure.origins.elements[frames[0]][0], length)
        slender = not chord and free_mm > BRACE_SLENDERNESS * steel_section(structure.origins.sections[frames[0]]).rz_mm
        found.append(Diagonal(frames=tuple(frames), ends=ends, length_m=length, axis=None, slender=bool(slender)))
    axes = _axes(structure, joints, found, chords)
    return tuple(replace(each, axis=axis) for each, axis in zip(found, axes, strict=True))


def _chords(structure: Structure, joints: Joints, runs: Sequence[tuple[list[int], int, int]]) -> list[bool]:
    """Whether each run is the chord of a truss: others end along it, and not as the two halves of a cross.

    However long it is, it takes compression. Rods and flats are neither chords nor what makes one.
    """
    leaders, sections = structure.model.leaders, structure.origins.sections
    stiff = [steel_section(sections[frames[0]]).kind not in (Kind.ROD, Kind.FLAT) for frames, *_ in runs]
    tips = Counter(int(leaders[node]) for _, *ends in compress(runs, stiff) for node in ends)
    chords = []
    for (frames, *ends), own in zip(runs, stiff, strict=True):
        inner = set(joints.of_frames[frames].ravel().tolist()) - set(leaders[ends].tolist())
        chords.append(own and [tips[joint] for joint in inner if tips[joint]] not in ([], [2]))
    return chords


def _runs(structure: Structure, joints: Joints) -> Iterator[tuple[list[int], int, int]]:
    """The frames of each run, and its end nodes. A column or a floor ends it."""
    model, sections = structure.model, structure.origins.sections
    frames = [frame for member in steel_members(structure, Role.BRACE) for frame in member.frames]
    frames = [frame for frame in frames if joints.of_frames[frame, 0] != joints.of_frames[frame, 1]]
    at_joint = defaultdict(list)
    for frame in frames:
        for end, joint in enumerate(joints.of_frames[frame].tolist()):
            if joint not in joints.firm and model.diaphragms[joint] == NONE:
                at_joint[joint].append((frame, end))
    onward: dict[tuple[int, int], tuple[int, int]] = {}
    for meeting in at_joint.values():
        ways = np.array([unit(joints.spans_m[frame]) * (1 - 2 * end) for frame, end in meeting])
        for a, b in np.argwhere(np.triu(ways @ ways.T < -_STRAIGHT)).tolist():
            alike = sections[meeting[a][0]].label == sections[meeting[b][0]].label
            if alike and meeting[a] not in onward and meeting[b] not in onward:
                onward[meeting[a]], onward[meeting[b]] = meeting[b], meeting[a]
    done = set()
    for start in ((frame, end) for frame in frames for end in (0, 1)):
        if start not in onward and start[0] not in done:
            run = [start]
            while (run[-1][0], 1 - run[-1][1]) in onward:
                run.append(onward[run[-1][0], 1 - run[-1][1]])
            done.add(run[-1][0])
            first, last = model.frames.nodes[start], model.frames.nodes[run[-1][0], 1 - run[-1][1]]
            yield [frame for frame, _ in run], int(first), int(last)


def _axes(
    structure: Structure, joints: Joints, diagonals: Sequence[Diagonal], chords: Sequence[bool]
) -> Iterator[int | None]:
    """It braces a storey if it crosses the middle of one, joins two columns, or is half of a V between two."""
    model = structure.model
    middles = np.array([floor.z_m - CUT_DEPTH * floor.height_m for floor in structure.floors])
    ends = [model.leaders[list(each.ends)].tolist() for each in diagonals]
    stayed = defaultdict(list)
    for each, pair in zip(diagonals, ends, strict=True):
        for end in (0, 1):
            if pair[1 - end] in joints.firm:
                stayed[pair[end], end].append(model.nodes[each.ends[1], :2] - model.nodes[each.ends[0], :2])
    for each, pair, chord in zip(diagonals, ends, chords, strict=True):
        low, high = model.nodes[list(each.ends)]
        plan = (high - low)[:2]
        crosses = bool(((low[2] < middles) & (middles <= high[2])).any())
        held = [joint in joints.firm for joint in pair]
        mirrored = any(other @ plan < 0 for end in (0, 1) if held[1 - end] for other in stayed[pair[end], end])
        steep = _RISES[0] <= (high[2] - low[2]) / each.length_m <= _RISES[1]
        in_roof = chord or low[2] >= structure.floors[-1].z_m - STEP
        yield int(np.abs(plan).argmax()) if steep and (crosses or (not in_roof and (all(held) or mirrored))) else None


def find_pairs(structure: Structure, diagonals: Sequence[Diagonal]) -> tuple[tuple[int, int], ...]:
    """Slender diagonals that cross, and then those that lean against each other in one wall of one storey."""
    slender = [number for number, each in enumerate(diagonals) if each.slender]
    if len(slender) < 2:
        return ()
    points = structure.model.nodes[np.array([diagonals[number].ends for number in slender])]
    middles, spans = points.mean(axis=1), points[:, 1] - points[:, 0]
    lengths = np.linalg.norm(spans, axis=1)
    ways = spans / lengths[:, None]
    candidates = []
    for a, near in enumerate(KDTree(middles).query_ball_point(middles, _CROSSING * lengths)):
        for b in (b for b in near if b != a and abs(ways[a] @ ways[b]) < _STRAIGHT):
            candidates.append((0, float(np.linalg.norm(middles[a] - middles[b])), a, b))
    upright = np.flatnonzero([diagonals[number].axis is not None for number in slender])
    plans = spans[upright, :2] / np.linalg.norm(spans[upright, :2], axis=1, keepdims=True)
    for a, plan in zip(upright.tolist(), plans, strict=True):
        apart = middles[upright] - middles[a]
        in_wall = (np.abs(apart[:, :2] @ [-plan[1], plan[0]]) <= STEP) & (np.abs(apart[:, 2]) <= 2 * STEP)
        for b in upright[in_wall & (plans @ plan < -_STRAIGHT)].tolist():
            candidates.append((1, float(np.linalg.norm(middles[a] - middles[b])), a, b))
    pairs, taken = [], set[int]()
    for *_, a, b in sorted(candidates):
        if taken.isdisjoint((a, b)):
            taken |= {a, b}
            pairs.append((slender[a], slender[b]))
    return tuple(pairs)


def find_links(structure: Structure, joints: Joints, diagonals: Sequence[Diagonal]) -> tuple[Link, ...]:
    model = structure.model
    leaning = defaultdict(list)
    for number, each in enumerate(diagonals):
        if each.axis is not None and not each.slender:
            for here, there in (each.ends, each.ends[::-1]):
                leaning[int(model.leaders[here])].append((number, unit((model.nodes[here] - model.nodes[there])[:2])))
    links: list[Link] = []
    for member in steel_members(structure, Role.BEAM) if leaning else ():
        along = joints.along(member)
        if any(joint in leaning and joint not in joints.propped for joint in along):
            links += _links_in(structure, joints, member, [leaning.get(joint, []) for joint in along])
    return tuple(links)


def _links_in(
    structure: Structure, joints: Joints, beam: Member, leaning: Sequence[Sequence[tuple[int, Floats]]]
) -> Iterator[Link]:
    """A link lies ahead of a brace that no other leans against, up to the next brace or column."""
    origins, along = structure.origins, joints.along(beam)
    way = unit(joints.spans_m[list(beam.frames), :2].sum(axis=0))
    firm = [joint in joints.propped for joint in along]
    ahead = [
        {} if held else {number: plan @ way > 0 for number, plan in braces if abs(plan @ way) > _STRAIGHT}
        for braces, held in zip(leaning, firm, strict=True)
    ]
    for start, stop in pairwise(place for place in range(len(along)) if firm[place] or ahead[place]):
        from_start, from_stop = set(ahead[start].values()) == {True}, set(ahead[stop].values()) == {False}
        frames = beam.frames[start:stop]
        faces = firm[start] * origins.faces_m[frames[0], 0] + firm[stop] * origins.faces_m[frames[-1], 1]
        length = float(np.linalg.norm(joints.spans_m[list(frames)], axis=1).sum() - faces)
        bounded = (from_start or firm[start]) and (from_stop or firm[stop]) and (from_start or from_stop)
        if bounded and length >= origins.sections[frames[0]].depth_m:
            yield Link(frames=frames, braces=(tuple(ahead[start]), tuple(ahead[stop])), length_m=length)
