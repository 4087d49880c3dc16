"""Sizes as an office would draw them: few to a family, and none larger than that on which it rests."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from kokoh.arrays import Bools
from kokoh.sizing.survey import Survey

Allowed = Callable[[list[int]], Bools]  # the sizes that suit all of some like members

_MOST_SIZES = 3
# A second size in a family, and a third, must save this share of what the family adds.
_WORTH_A_SIZE = {2: 0.13, 3: 0.2}
_ROUNDS = 4


def stacked(survey: Survey, choice: Sequence[int], allowed: Allowed) -> list[int]:
    """What the architect drew is left alone, even where it is larger than what is under it."""
    choice, covers = list(choice), dict[int, Bools]()
    for upper, rests in survey.rests.items():
        for lower, cover in rests if choice[upper] else ():
            own = survey.members[lower].range.covering(survey.size(upper, choice), cover)
            own = covers[lower] = own & covers.get(lower, True)
            if not own[choice[lower]] and own.any():
                choice[lower] = int(np.argmax(fitting if (fitting := own & allowed([lower])).any() else own))
    return choice


def tidied(survey: Survey, choice: Sequence[int], allowed: Allowed, *, sparing: bool = False) -> list[int]:
    """`sparing`: sizes are merged only where a family has too many."""
    choice = stacked(survey, choice, allowed)
    for _ in range(_ROUNDS):
        merged = list(choice)
        for family in survey.families:
            while _merge(survey, family, merged, allowed, _MOST_SIZES if sparing else 1):
                pass
        if merged == choice:
            break
        choice = stacked(survey, merged, allowed)
    return choice


def _merge(survey: Survey, family: Sequence[int], choice: list[int], allowed: Allowed, fewest: int) -> bool:
    """Gives one size to the two groups for which that costs least, unless they are worth keeping apart."""
    groups = {size: [m for m in family if choice[m] == size] for size in {choice[member] for member in family}}
    if len(groups) <= fewest:
        return False
    own = survey.members[family[0]].range
    extents = {size: sum(survey.members[member].extent for member in members) for size, members in groups.items()}
    suits = {size: allowed(members) & own.succeeding(size) for size, members in groups.items()}
    options = []
    for pair in combinations(sorted(groups), 2):
        for size in np.flatnonzero(suits[pair[0]] & suits[pair[1]])[:1].tolist():
            options.append((sum(extents[each] * (own.prices[size] - own.prices[each]) for each in pair), pair, size))
    if not options:
        return False
    extra, pair, size = min(options)
    added = sum(extent * own.prices[each] for each, extent in extents.items())
    if len(groups) <= _MOST_SIZES and extra > _WORTH_A_SIZE[len(groups)] * added:
        return False
    for member in (*groups[pair[0]], *groups[pair[1]]):
        choice[member] = size
    return True
