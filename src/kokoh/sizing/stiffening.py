"""The cheapest sizes that bring every storey's drift and stability within their limits, as far as can be foreseen."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Role
from kokoh.sizing.flexibility import STIFF_BY, Flexibility
from kokoh.sizing.ranges import STEEL_PRICE, Cover, Range
from kokoh.sizing.survey import Survey

_SLIGHT_SHARE = 0.002
_SHORTLIST = 3
_NEXT_SIZES = 8
_MOST_EXCHANGES = 8
_MOST_SMALLER = 2
# A step is not worth taking if, at its rate, doubling the frame would ease the drift by less than this.
_LEAST_RETURN = 0.03

State = list[int]  # each group's size


@dataclass(frozen=True, eq=False)
class _Group:
    members: list[int]
    range: Range
    allowed: Bools
    prices: Floats  # (sizes,)
    drifts: Floats  # (sizes, drifts)


def stiffened(
    survey: Survey, flexibility: Flexibility, choice: Sequence[int], allowed: Callable[[list[int]], Bools], slack: float
) -> list[int]:
    """`allowed` gives the sizes that a group of members may take. `slack` is the excess that is put up with."""
    drifts = flexibility.drifts_with(survey, choice)
    if (flexibility.excess_at(flexibility.rest + drifts.sum(axis=0)) <= slack).all():
        return list(choice)
    groups = list(_groups(survey, flexibility, choice, drifts, allowed))
    rest = flexibility.rest + np.delete(drifts, [m for group in groups for m in group.members], axis=0).sum(axis=0)
    state = _Search(survey, flexibility, groups, rest, slack).best([choice[group.members[0]] for group in groups])
    stiffer = list(choice)
    for group, size in zip(groups, state, strict=True):
        for member in group.members:
            stiffer[member] = size
    return stiffer


def _groups(
    survey: Survey,
    flexibility: Flexibility,
    choice: Sequence[int],
    drifts: Floats,
    allowed: Callable[[list[int]], Bools],
) -> Iterator[_Group]:
    bearers = {rest.on for rests in survey.rests.values() for rest in rests}
    for family in survey.families:
        if drifts[list(family)].sum(axis=0).max() < _SLIGHT_SHARE and bearers.isdisjoint(family):
            continue
        for size in dict.fromkeys(choice[member] for member in family):
            members, own = [member for member in family if choice[member] == size], survey.members[family[0]].range
            prices = own.prices * sum(survey.members[member].extent for member in members)
            each = np.exp(-own.logs[:, STIFF_BY]) @ flexibility.shares[members].sum(axis=0)
            yield _Group(members, own, allowed(members) | (np.arange(len(prices)) == size), prices, each)


class _Search:
    def __init__(self, survey: Survey, flexibility: Flexibility, groups: list[_Group], rest: Floats, slack: float):
        self._flexibility, self._groups, self._rest, self._slack = flexibility, groups, rest, slack
        group_of = {member: number for number, group in enumerate(groups) for member in group.members}
        self._under: dict[int, set[tuple[int, Cover]]] = defaultdict(set)
        self._over: dict[int, set[tuple[int, Cover]]] = defaultdict(set)
        for upper, rests in survey.rests.items():
            for lower, cover in rests if upper in group_of else ():
                if group_of[upper] != group_of[lower]:
                    self._under[group_of[upper]].add((group_of[lower], cover))
                    self._over[group_of[lower]].add((group_of[upper], cover))
        followers = dict(_followers(survey, groups))
        for follower, leader in followers.items():
            self._under[leader].add((follower, Cover.ALIKE))
            self._over[follower].add((leader, Cover.ALIKE))
        free = (number for number in range(len(groups)) if number not in followers)
        steps = [(number, size) for number in free for size in _worthwhile(groups[number]).tolist()]
        self._of, self._sizes = np.reshape(steps, (-1, 2)).astype(int).T
        self._prices = np.array([groups[number].prices[size] for number, size in steps])
        self._drifts = np.reshape([groups[number].drifts[size] for number, size in steps], (-1, len(rest)))
        self._frame_price = sum(
            m.extent * m.range.drawn.bulk * (STEEL_PRICE if m.range.drawn.steel else 1)
            for m in (survey.members[member] for member in group_of)
        )

    def best(self, start: State) -> State:
        """Grows by the best return, takes back what has become needless, then tries one group against the rest."""
        state = self._trimmed(self._grown(start))
        grown = [number for number, size in enumerate(state) if size > start[number]]
        # Among many groups no one step matters much, and the best return is as good as the best.
        for number in grown if len(grown) <= _MOST_EXCHANGES else ():
            for size in self._smaller(state, number)[-_MOST_SMALLER:].tolist():
                other = self._grown([*state[:number], size, *state[number + 1 :]], kept=number)
                if self._excess(other) <= self._excess(state):
                    state = min(state, self._trimmed(other), key=self._price)
        return state

    def _price(self, state: State) -> float:
        return sum(group.prices[size] for group, size in zip(self._groups, state, strict=True))

    def _own_drifts(self, state: State) -> Floats:
        return np.reshape([g.drifts[size] for g, size in zip(self._groups, state, strict=True)], (-1, len(self._rest)))

    def _excesses(self, drifts: Floats) -> Floats:
        return (self._flexibility.excess_at(drifts) - self._slack).clip(0).sum(axis=-1)

    def _excess(self, state: State) -> float:
        return float(self._excesses(self._rest + self._own_drifts(state).sum(axis=0)))

    def _grown(self, state: State, kept: int = -1) -> State:
        while len(self._of) and (excess := self._excess(state)) > 0:
            own, price = self._own_drifts(state), self._price(state)
            costs = (
                self._prices - np.array([g.prices[size] for g, size in zip(self._groups, state, strict=True)])[self._of]
            )
            rows = np.flatnonzero((costs > 0) & (self._of != kept))
            rows = rows[np.arange(len(rows)) - np.searchsorted(self._of[rows], self._of[rows]) < _NEXT_SIZES]
            gains = excess - self._excesses(self._rest + own.sum(axis=0) - own[self._of[rows]] + self._drifts[rows])
            best, most = None, _LEAST_RETURN / self._frame_price * min(1, 20 * excess)
            rates = gains / costs[rows]
            for tried, place in enumerate(np.argsort(-rates).tolist()):
                row, rate = rows[place], rates[place]
                if rate <= most or (best and tried >= _SHORTLIST):
                    break
                other = self._with(state, int(self._of[row]), int(self._sizes[row]))
                if other and (kept < 0 or other[kept] == state[kept]) and (cost := self._price(other) - price) > 0:
                    best, most = max((best, most), (other, (excess - self._excess(other)) / cost), key=lambda e: e[1])
            if best is None:
                break
            state = best
        return state

    def _with(self, state: State, number: int, size: int) -> State | None:
        """With those under it grown to suit. None where they cannot, or where it would not suit those over it."""
        if not self._bearing(state, number)[size]:
            return None
        state, waiting = [*state[:number], size, *state[number + 1 :]], [number]
        while waiting:
            for lower, _ in self._under[waiting.pop()]:
                if not (fits := self._bearing(state, lower))[state[lower]]:
                    if not (larger := np.flatnonzero(fits[state[lower] :])).size:
                        return None
                    state[lower] += int(larger[0])
                    waiting.append(lower)
        return state

    def _bearing(self, state: State, number: int) -> Bools:
        group = self._groups[number]
        fits = group.allowed
        for upper, cover in self._over[number]:
            fits = fits & group.range.covering(self._groups[upper].range[state[upper]], cover) if state[upper] else fits
        return fits

    def _smaller(self, state: State, number: int) -> Ints:
        """Those that the groups under it can bear."""
        own, sizes = self._groups[number].range, np.flatnonzero(self._bearing(state, number)[: state[number]])
        for lower, cover in self._under[number]:
            under = self._groups[lower].range
            sizes = sizes[[not size or under.covering(own[size], cover)[state[lower]] for size in sizes.tolist()]]
        return sizes

    def _trimmed(self, state: State) -> State:
        state, excess = list(state), self._excess(state)
        while True:
            own, savings = self._own_drifts(state), []
            for number, group in enumerate(self._groups):
                if (sizes := self._smaller(state, number)).size:
                    drifts = self._rest + own.sum(axis=0) - own[number] + group.drifts[sizes]
                    for size in sizes[self._excesses(drifts) <= excess + 1e-12][:1].tolist():
                        savings.append((group.prices[state[number]] - group.prices[size], number, size))
            if not savings:
                return state
            _, number, size = max(savings)
            state[number] = size


def _followers(survey: Survey, groups: Sequence[_Group]) -> Iterator[tuple[int, int]]:
    """A few overloaded beams are not made the floor's stiffeners: they only keep up with the rest of their family."""
    families = defaultdict(list)
    for number, group in enumerate(groups):
        if group.range.role is Role.BEAM:
            families[survey.members[group.members[0]].family].append(number)
    for numbers in families.values():
        leader = min(numbers, key=lambda number: groups[number].allowed.argmax())
        yield from (
            (n, leader) for n in numbers if len(groups[n].members) < 2 * len(groups[leader].members) and n != leader
        )


def _worthwhile(group: _Group) -> Ints:
    """The sizes that are stiffer than all cheaper ones: in x, in y, or in both together."""
    sizes = np.flatnonzero(group.allowed)
    x, y = (group.drifts[sizes, axis::2].sum(axis=1) for axis in range(2))
    drifts = np.array([x, y, x + y])
    return sizes[1:][(drifts[:, 1:] < 0.995 * np.minimum.accumulate(drifts, axis=1)[:, :-1]).any(axis=0)]
