"""The elements and their checks as columns, for the table and the calculation sheets.

Kokoh's wording is translated and kept once, in `texts`; the user's is kept as it is.
"""

from itertools import chain, repeat
from operator import attrgetter, methodcaller

import numpy as np

from kokoh.assessment import Assessment
from kokoh.building.model import Substance
from kokoh.checks import Check, Status
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.report.formulas import symbol_and_unit, typeset, unit_of, working
from kokoh.outputs.report.pack import Shared, real, whole
from kokoh.outputs.report.roster import Roster, grade
from kokoh.outputs.wording import printable, spaced

# The order in which the page lists them.
STATUSES = (Status.FAIL, Status.NOT_CHECKED, Status.PASS, Status.NON_STRUCTURAL)

_Wording = tuple[tuple[object, ...], tuple[str, ...]]  # with the symbols of the inputs
_OF_KIND = ("title", "clause", "unit", "formula", "strength")
_OF_CASE = ("combination", "location", "advice")
_WORDS = attrgetter(*_OF_KIND, *_OF_CASE)


def records(assessment: Assessment, roster: Roster, say: Speech) -> dict[str, dict[str, object]]:
    texts: Shared[str] = Shared({"": 0})
    tables = {
        "elements": _elements(assessment, roster, texts, say),
        "checks": _checks(roster, texts, say),
        "connections": _connections(assessment, texts),
    }
    return tables | {"texts": {"all": [printable(say.told(text)) for text in texts]}}


def _elements(assessment: Assessment, roster: Roster, texts: Shared[str], say: Speech) -> dict[str, object]:
    results, elements = roster.results, assessment.building.elements
    heights = {storey.name: storey.elevation_m for storey in assessment.building.storeys}
    names = sorted({each.storey for each in elements}, key=lambda name: (heights.get(name, np.inf), name))
    storeys = Shared({name: number for number, name in enumerate(names)})
    roles: Shared[str] = Shared()
    labels: Shared[str] = Shared()
    bars: Shared[tuple[tuple[str, str], ...]] = Shared()
    grades = {material: grade(each) for material, each in {each.material: each for each in elements}.items()}
    return {
        "keys": roster.keys,
        "names": [printable(each.name).strip() or each.ifc_class for each in elements],
        "status": whole([STATUSES.index(result.status) for result in results]),
        "utilisation": real(np.array(roster.utilisations, dtype=float)),
        "governing": texts.column(result.governing.title if result.governing else "" for result in results),
        "reason": texts.column(result.reason for result in results),
        "evidence": texts.column(each.evidence for each in elements),
        "substance": texts.column(each.material.substance.value for each in elements),
        "steel": whole([each.material.substance is Substance.STEEL for each in elements]),
        "grade": labels.column(grades[each.material] for each in elements),
        "ifcClass": labels.column(each.ifc_class for each in elements),
        "size": labels.column(roster.sizes),
        "storey": storeys.column(each.storey for each in elements),
        "role": roles.column(result.role for result in results),
        "bars": bars.column(tuple(result.reinforcement.items()) for result in results),
        "barLists": [[(say.told(spaced(name)), say.told(text)) for name, text in each] for each in bars],
        "labels": [printable(label) for label in labels],
        "storeys": [printable(name).strip() or say("No storey") for name in storeys],
        "roles": [(role, say.told(role)) for role in roles],
    }


def _checks(roster: Roster, texts: Shared[str], say: Speech) -> dict[str, object]:
    """Like members share their checks, so each is given once, and `listed` has those of sheet after sheet."""
    by_sheet = [*(result.checks for result in roster.results), *roster.of_building]
    every = list(chain.from_iterable(by_sheet))
    identities: Shared[int] = Shared()
    listed = identities.column(map(id, every))
    checks = [every[index] for index in np.unique(listed, return_index=True)[1].tolist()]
    inputs = list(map(attrgetter("inputs"), checks))
    values = np.fromiter(chain.from_iterable(map(methodcaller("values"), inputs)), object)
    wordy = np.fromiter(map(isinstance, values, repeat(str)), bool, len(values))
    said = np.zeros(len(values), np.int32)
    said[wordy] = 1 + texts.column(values[wordy]).astype(np.int32)
    values[wordy] = 0.0
    # One pass over all the checks finds the few thousand that differ in their words.
    wordings: Shared[_Wording] = Shared()
    wording = wordings.column(zip(map(_WORDS, checks), map(tuple, inputs), strict=True))
    examples = [checks[index] for index in np.unique(wording, return_index=True)[1].tolist()]
    kinds: Shared[_Wording] = Shared()
    kind = kinds.column((words[: len(_OF_KIND)], symbols) for words, symbols in wordings)
    return {
        "counts": whole([len(each) for each in by_sheet]),
        "listed": whole(np.diff(listed, prepend=0)),  # as steps, which compress better
        "kind": kind[wording],
        "kinds": [_kind(examples[index], say) for index in np.unique(kind, return_index=True)[1].tolist()],
        "status": whole([STATUSES.index(check.status) for check in checks]),
        **{name: real(list(map(attrgetter(name), checks))) for name in ("ratio", "demand", "capacity")},
        **{name: texts.column(map(attrgetter(name), examples))[wording] for name in _OF_CASE},
        "values": real(values),
        "words": whole(said),  # 0 for a number, or else one more than the number of its text
    }


def _kind(check: Check, say: Speech) -> dict[str, object]:
    symbols = [symbol_and_unit(key) for key in check.inputs]
    numbers = [
        None if isinstance(value, str | bool) else symbol
        for (symbol, _), value in zip(symbols, check.inputs.values(), strict=True)
    ]
    return {
        "title": say.told(check.title),
        "clause": say.told(check.clause),
        "unit": unit_of(say.told(check.unit)),
        "strength": bool(check.strength),
        "formula": typeset(say.told(check.formula)),
        "working": working(check.formula, numbers),
        "inputs": [(typeset(say.told(symbol)), unit) for symbol, unit in symbols],
    }


def _connections(assessment: Assessment, texts: Shared[str]) -> dict[str, object]:
    ends = assessment.connections
    forces = [(e.tension_kn, e.compression_kn, e.shear_kn, e.moment_knm) for e in ends]
    return {
        "element": whole([each.element for each in ends]),
        "forces": real(np.array(forces)),
        **{name: texts.column(map(attrgetter(name), ends)) for name in ("end", "kind", "basis")},
    }
