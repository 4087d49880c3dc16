import json
import math

import numpy as np
from made_up import assessment, building, check, element, idealisation

from kokoh.outputs.results_json import results_file

NAME = '柱 "</script>\n\x00'


def read_back(assessed):
    return json.loads(results_file(assessed, ["model\udcff.ifc"], lambda: {"read": 0.1}).decode("ascii"))


def test_the_keys_that_scripts_rely_on():
    document = read_back(assessment(building([element(name=NAME)]), {0: [check(0.5)]}, checks=(check(0.7, "drift"),)))
    (listed,), (storey,), seismic = document["elements"], document["storeys"], document["seismic"]
    promised = [
        (document, "format verdict provisional assumptions findings balance seismic storeys checks timings_s"),
        (document["balance"], "dead_applied_kn dead_reaction_kn dead_unplaced_kn"),
        (document["assumptions"][0], "key value reason"),
        (seismic, "sds sd1 category weight_kn axis_degrees periods_s x y irregularities"),
        (seismic["y"], "system r cd rho period_s cs static_base_shear_kn design_base_shear_kn mass_participation"),
        (storey, "name elevation_m weight_kn x y"),
        (storey["x"], "shear_kn drift_ratio"),
        (listed, "guid ifc_class name storey role status reason utilisation checks"),
        (listed["checks"][0], "id clause demand capacity unit ratio status combination"),
        (document["checks"][0], "id clause demand capacity unit ratio status combination"),
    ]
    assert [key for record, keys in promised for key in keys.split() if key not in record] == []
    assert (document["format"], listed["name"], listed["utilisation"]) == (1, NAME, 0.5)


def test_numbers_are_finite_and_a_bare_failure_stays_above_one():
    inputs = {"a": np.float32(0.5), "n": np.int64(3), "b": math.nan}
    checks = [check(math.inf, inputs=inputs), check(1 + 1e-8), check(math.nan)]
    unbounded, bare, unknown = read_back(assessment(building([element()]), {0: checks}))["elements"][0]["checks"]
    assert (unbounded["demand"], unbounded["ratio"], unbounded["status"]) == (None, 999, "fail")
    assert unbounded["inputs"] == {"a": 0.5, "n": 3, "b": None}
    assert bare["ratio"] > 1
    assert (unknown["ratio"], unknown["status"]) == (None, "not-checked")


def test_a_model_that_cannot_be_analysed_still_lists_its_elements():
    document = read_back(assessment(building([element()]), {}, ideal=idealisation(structure=None)))
    assert (document["verdict"], document["seismic"], document["provisional"]) == ("not-analysable", None, True)
    assert document["elements"][0]["status"] == "not-checked"
