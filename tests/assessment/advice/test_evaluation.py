"""Did it work? On lakes from the independent simulator."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fishlimits
from benchmarks import individual_lake as lakes
from fishlimits import InputError
from fishlimits.assessment.advice.evaluation import Departure

CHANGE = {"regulation": "min 406", "regulation_since": 2019, "draws": 250, "reference": "none"}


@pytest.fixture(scope="module")
def waters():
    """Two like lakes that are fished hard, of which one takes a high minimum in 2019."""
    rng = np.random.default_rng(3)
    steady = {"recruitment_sd": 0.1, "survey_sd": 0.05, "run_sd": 0.1, "growth_year_sd": 0.02}
    fished = {"m": 0.25, "f": 0.9, "keep_from": 240, "kept": 0.9, "release_deaths": 0.05}
    lake = lakes.random_lake(rng, "Largemouth Bass", rule="none", water="Same", **steady, **fished)
    changed = replace(lake, water="Changed", rules=((1900, "none"), (2019, "min 406")))
    fish = [lakes.survey(each, rng, years=10, fish=3000) for each in (lake, changed)]
    return pd.concat(fish).query("date < '2019' or date > '2022'"), changed


def test_a_great_effect_is_found_and_a_control_shows_none(waters):
    fish, lake = waters
    known = fishlimits.Study.checked(
        {
            "exploitation": {"u": 0.55, "u_se": 0.05, "everywhere": True},
            "caps": {"smallest_kept": 240},
            "ranking": {"release_mortality": 0.05, "illegal_harvest": 0},
        }
    )
    result = fishlimits.evaluate(fish, controls="same", objectives="psd 45", study=known, **CHANGE)
    true = lakes.long_run(lake, fish=400).psd - lakes.long_run(lake, "none", fish=400).psd
    for quantity in ("effect", "expected_effect"):
        found = result.get(quantity, "against_controls", "psd")
        assert 0 < found.lower < true < found.upper
    assert result.get("p_noise", "before_after", "psd", water="Same").estimate > 0.05
    assert "PSD rose by more than" in result.answer
    assert "as advised before the change: Change to" in result.answer
    seen = fish.query("water == 'Changed' and date > '2024' and length_mm >= 200").length_mm
    assert result.get("psd", "observed", water="Changed", year=2024).estimate == pytest.approx(
        100 * (seen >= 300).mean()
    )


def test_the_later_surveys_do_not_reach_the_forecast(waters, cli, tmp_path):
    fish = waters[0].query("water == 'Same'")
    fish.to_csv(tmp_path / "fish.csv", index=False)
    flags = "--regulation", "min 406", "--regulation-since", "2019", "--draws", "250"
    run = cli("evaluate", tmp_path / "fish.csv", *flags, "--format", "csv")
    # Other ages and weights since the change leave the catch's lengths, and so the forecast, alone.
    later = fish.date > "2019"
    other = fishlimits.evaluate(fish.assign(age=fish.age + 3 * later), **CHANGE).to_frame()
    own, other = (x.query("method == 'forecast'").estimate.tolist() for x in (run.table, other))
    assert own == pytest.approx(other)


def test_waters_that_borrow_are_forecast_under_the_old_rule_too(waters):
    fish, lake = waters
    own = fish.query("water == 'Changed'")
    three = pd.concat(own.assign(water=name) for name in "ABC")
    alone, borrowing = (
        fishlimits.evaluate(three, **CHANGE | {"reference": each}) for each in ("none", None)
    )
    expected = (x.get("expected_effect", "mean_of_waters", "psd") for x in (alone, borrowing))
    true = lakes.long_run(lake, fish=400).psd - lakes.long_run(lake, "none", fish=400).psd
    assert all(true / 4 < each.estimate < 2 * true for each in expected)


def test_noise_and_power_are_those_of_a_z_test():
    noise = np.random.default_rng(1).normal(0, 4, 100_000)
    departure = Departure(6 - noise, np.full(noise.size, 8.0))
    assert Departure(6 - noise, noise).p_noise == pytest.approx(2 * stats.norm.sf(1.5), abs=0.005)
    assert departure.power == pytest.approx(stats.norm.cdf(2 - 1.96), abs=0.01)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"regulation_since": None}, "No water has a change"),
        ({"regulation_since": 2030}, "needs surveys from before 2030"),
        ({"controls": "Elsewhere"}, "is not in the files"),
        ({"controls": ["Same", "Changed"]}, "No water has a change"),
    ],
)
def test_what_cannot_be_evaluated(waters, changes, said):
    with pytest.raises(InputError, match=said):
        fishlimits.evaluate(waters[0], **CHANGE | changes)


def test_a_later_survey_in_another_season_is_left_out(waters):
    fish = waters[0].query("water == 'Changed'").replace({"date": {"2024-05-01": "2024-10-20"}})
    result = fishlimits.evaluate(fish, **CHANGE)
    assert result.to_frame().query("method == 'observed'").year.astype(int).max() == 2023
    assert "other_season" in [each.code for each in result.notices]
