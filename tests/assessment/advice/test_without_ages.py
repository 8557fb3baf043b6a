"""Without ages, many small fish may be a strong year class, or may be stunted."""

import numpy as np
import pandas as pd
import pytest

import fishlimits
from benchmarks.individual_lake import Lake, long_run, survey

CRAPPIE = {"species": "White Crappie", "k": 0.35, "gear_l50": 110, "season": "autumn"}
STUNTED = Lake(**CRAPPIE, linf=215, m=0.5, f=0.15, keep_from=200, hooked_l50=160)
OVERFISHED = Lake(**CRAPPIE, linf=340, m=0.4, f=1.3, keep_from=170, hooked_l50=150)


def caught(lake, seed):
    return survey(lake, np.random.default_rng(seed), years=1, fish=400)


def unaged(lake, seed):
    return caught(lake, seed).drop(columns="age")


def codes(result):
    return {each.code for each in result.notices}


@pytest.fixture(scope="module")
def hump():
    rng = np.random.default_rng(1)
    lengths = np.r_[rng.normal(150, 14, 950), rng.uniform(200, 320, 50)].round()
    return pd.DataFrame({"species": "White Crappie", "date": "2024-10-20", "length_mm": lengths})


def test_small_fish_get_no_limit_until_they_are_aged(hump, tmp_path):
    result = fishlimits.assess(hump, objectives="psd 50")
    assert "only ageing more fish can show whether a limit would help" in result.answer
    (brief,) = result.save_briefs(tmp_path).glob("*.html")
    assert "Ageing 50 fish of all sizes" in brief.read_text(encoding="utf-8")


def test_nor_do_they_for_a_modest_objective():
    assert long_run(STUNTED, "min 229").psd < 15
    result = fishlimits.rank(unaged(STUNTED, 0), objectives="psd 25", regulation="none")
    assert result.findings[0].answer == "cannot tell"
    assert "Age 50 fish" in result.answer
    assert "more yearly surveys" not in result.answer


def test_a_size_that_is_required_is_held_back_as_an_objective_is(hump):
    assert fishlimits.rank(hump, require="psd 50").findings[0].needs_ages


def test_no_other_part_of_the_report_advises_the_limit(tmp_path):
    fish = unaged(Lake(linf=330, k=0.25, f=0.15), 2)
    result = fishlimits.assess(fish, objectives="psd 30", regulation="none")
    assert "perhaps_stunted" in codes(result)
    page = result.save(tmp_path).read_text(encoding="utf-8")
    assert "would be advised over" not in page
    assert "Advised rule" not in page


def test_stunting_is_not_given_as_the_reason_to_keep_a_limit(hump):
    result = fishlimits.rank(hump, objectives="psd 30", regulation="min 10in", maximize="harvest")
    assert codes(result) & {"perhaps_stunted", "surveys_disagree"} == {"surveys_disagree"}


def test_nor_for_a_doubt_about_yield():
    asked = {"objectives": "psd 40", "regulation": "none", "u": 0.6, "u_se": 0.05}
    found = fishlimits.rank(unaged(OVERFISHED, 7), require="yield 100%", **asked).findings[0]
    assert found.answer == "change"
    assert found.options[found.chosen].p_meet < 0.5 < found.options[found.chosen].p_goals[0]


def test_one_rule_for_all_says_which_waters_need_ages_first(hump):
    aged = [caught(OVERFISHED, at).assign(water=f"Simulated {at}") for at in range(2)]
    fish = pd.concat([*aged, hump.assign(water="Simulated Hump")])
    answer = fishlimits.rank(fish, objectives="psd 50", reference="none").answer
    assert "As one rule for the 2 waters" in answer
    assert "In 1 more the fish may be stunted" in answer
