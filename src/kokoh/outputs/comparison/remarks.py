"""What the figures rest on. A remark that holds for several variants is made once, and names them."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Generic, TypeVar

from kokoh.assessment import PROVISIONAL
from kokoh.notes import Assumption
from kokoh.outputs.comparison.outcome import Fault, Outcome, Unchecked
from kokoh.outputs.headlines import without_figures
from kokoh.outputs.language.speech import Speech

Item = TypeVar("Item")

_LONGEST_LIST = 32  # of labels; beyond it the variants go by their numbers


@dataclass(frozen=True)
class Remark(Generic[Item]):
    item: Item  # as the first of its variants has it
    labels: Mapping[int, str]  # by the variant's number, from 1
    everywhere: bool

    def whose(self, say: Speech) -> str:
        if self.everywhere:
            return say("All variants")
        if len(named := "; ".join(self.labels.values())) <= _LONGEST_LIST or len(self.labels) == 1:
            return named
        runs = [[n for _, n in run] for _, run in groupby(enumerate(self.labels), lambda each: each[1] - each[0])]
        numbers = (f"{run[0]}-{run[-1]}" if run[2:] else ", ".join(map(str, run)) for run in runs)
        return f"{say('Variants')} {', '.join(numbers)}"


def gathered(
    outcomes: Sequence[Outcome], items: Callable[[Outcome], Iterable[Item]], key: Callable[[Item], Hashable]
) -> list[Remark[Item]]:
    found: dict[Hashable, dict[int, Item]] = {}
    for number, outcome in enumerate(outcomes, start=1):
        for item in items(outcome):
            found.setdefault(key(item), {}).setdefault(number, item)
    return [
        Remark(each[min(each)], {n: outcomes[n - 1].label for n in each}, len(each) == len(outcomes))
        for each in found.values()
    ]


def notices(outcomes: Sequence[Outcome], say: Speech) -> list[str]:
    """What would mislead a reader who saw the figures alone."""
    placeholders = gathered(outcomes, lambda each: [PROVISIONAL] * each.provisional, str)
    causes = gathered(outcomes, lambda each: () if each.seismic else each.findings[:1], lambda fault: fault.message)
    found = [f"{each.whose(say)}: {say.told(each.item)}" for each in placeholders]
    found += [f"{each.whose(say)}: {say('It cannot be analysed.')} {say.told(each.item.message)}" for each in causes]
    for twins in gathered(outcomes, lambda each: [each] if each.same_as else [], lambda e: (e.same_as, e.same_because)):
        same = say("The figures are the same as those of {label}.", label=twins.item.same_as)
        found.append(" ".join([f"{twins.whose(say)}:", same, *map(say.told, twins.item.same_because)]))
    if len({(each.seismic.zone is None, each.seismic.x.r is None) for each in outcomes if each.seismic}) > 1:
        caution = say("These editions define the spectrum, the load factors and the drift differently.")
        found.append(f"{caution} {say('Compare their ratios of demand to capacity, not their forces.')}")
    return found


def standards(outcomes: Sequence[Outcome]) -> str:
    return ", ".join(sorted({name for each in outcomes for name in each.standards}))


def not_checked(outcomes: Sequence[Outcome]) -> list[Remark[Unchecked]]:
    return gathered(outcomes, lambda each: each.not_checked, lambda each: without_figures(each.reason))


def findings(outcomes: Sequence[Outcome]) -> list[Remark[Fault]]:
    found = gathered(outcomes, lambda each: each.findings, lambda each: (each.severity, without_figures(each.message)))
    return sorted(found, key=lambda each: each.item.severity != "serious")


def assumptions(outcomes: Sequence[Outcome]) -> list[Remark[Assumption]]:
    """Those that set the variants apart come first, key by key."""
    found = gathered(outcomes, lambda each: each.assumptions, lambda each: (each.key, each.value))
    order = {key: place for place, key in enumerate(dict.fromkeys(each.item.key for each in found))}
    return sorted(found, key=lambda each: (each.everywhere, order[each.item.key]))
