"""The forces that the connection at each end of a steel member must carry."""

from collections.abc import Iterator, Sequence

import numpy as np

from kokoh.building.model import Role
from kokoh.design.forces import MY, MZ, VY, VZ, N
from kokoh.design.outcome import Connection
from kokoh.design.steel.additions import Addition, EndForces
from kokoh.design.steel.member import End, Loading, SteelBasis, SteelMember
from kokoh.structure import Meets


def connections(index: int, loading: Loading, addition: Addition, basis: SteelBasis) -> Iterator[Connection]:
    """A free end has none, nor has a place where one element runs on, unless it is a beam's support."""
    member = basis.members[index]
    for side, (end, raised) in enumerate(zip(member.ends, addition.ends, strict=True)):
        element = basis.structure.origins.elements[member.frames[-side]][0]
        runs_on = end.continuous and _element_beyond(index, side, basis) == element
        if (end.meets is Meets.NOTHING and not end.continuous) or (runs_on and member.role is not Role.BEAM):
            continue
        kind = _kind(member, end, side, basis)
        forces = end_forces(loading, side, kind, pinned=end.pinned)
        forces = forces._replace(compression_kn=0.0) if addition.tension_only else forces
        x, y, z = basis.structure.model.nodes[end.node].tolist()
        yield _connection(element, ("start", "end")[side], (x, y, z), kind, [forces, *filter(None, [raised])])


def _element_beyond(index: int, side: int, basis: SteelBasis) -> int:
    """The members of one line follow one another."""
    beyond = basis.members[index + 1].frames[0] if side else basis.members[index - 1].frames[-1]
    return basis.structure.origins.elements[beyond][0]


def _kind(member: SteelMember, end: End, side: int, basis: SteelBasis) -> str:
    if member.role is Role.BRACE:
        return "brace end"
    if member.role is Role.BEAM:
        return "pinned beam end" if end.pinned else "moment connection"
    beyond = (basis.layout.column_above if side else basis.layout.column_below).get(end.joint)
    return "column splice" if beyond in basis.member_of else "column top" if side else "column base"


def end_forces(loading: Loading, side: int, kind: str = "", *, pinned: bool) -> EndForces:
    """The combination named is that of the force which matters most to this kind of connection."""
    gravity, sway, spread = (part[:, -side] for part in loading.forces)
    mean = gravity + sway
    size = np.abs(mean) + spread
    shears, moments = np.hypot(size[:, VY], size[:, VZ]), np.hypot(size[:, MY], size[:, MZ])
    main = {"pinned beam end": shears, "moment connection": moments}.get(kind, size[:, N])
    return EndForces(
        basis=loading.names[int(main.argmax())],
        tension_kn=max(0.0, float((spread[:, N] + mean[:, N]).max())),
        compression_kn=max(0.0, float((spread[:, N] - mean[:, N]).max())),
        shear_kn=float(shears.max()),
        moment_knm=0.0 if pinned else float(moments.max()),
    )


def _connection(
    element: int, end: str, point: tuple[float, float, float], kind: str, sets: Sequence[EndForces]
) -> Connection:
    tension, compression, shear, moment = np.max([each[1:] for each in sets], axis=0).tolist()
    raised = any(new > old for new, old in zip((tension, compression, shear, moment), sets[0][1:], strict=True))
    return Connection(
        element=element,
        end=end,
        point=point,
        kind=kind,
        tension_kn=tension,
        compression_kn=compression,
        shear_kn=shear,
        moment_knm=moment,
        basis=sets[-1 if raised else 0].basis,
    )
