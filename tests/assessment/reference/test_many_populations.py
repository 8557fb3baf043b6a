"""A state's run is not crowded by forage fish, by old surveys or by warnings said many times."""

import numpy as np
import pandas as pd
import pytest

import fishlimits
from benchmarks.individual_lake import Lake, survey

# The range of bass lengths above 180 mm. Few reach 300 mm, the quality length, in the first three.
RANGES = {"Old": 130, "Stunted": 150, "Poor": 210, "East": 400, "West": 400, "North": 400}
RANGES["South"] = 400


@pytest.fixture(scope="module")
def result():
    rng = np.random.default_rng(3)
    ranges = [(name, "Largemouth Bass", span) for name, span in RANGES.items()]
    ranges += [(name, "Gizzard Shad", 250) for name in ("East", "West")]
    fish = pd.concat(
        pd.DataFrame(
            {
                "water": f"Simulated {name}",
                "species": species,
                "year": 1999 if name == "Old" else 2024,
                "length_mm": (180 + span * rng.beta(1.2, 2, 150)).round(),
            }
        )
        for name, species, span in ranges
    )
    return fishlimits.assess(fish, objectives="psd 40", draws=100)


def test_forage_fish_and_the_rough_method_raise_no_warnings(result):
    warnings = [each for each in result.notices if each.level == "warning"]
    assert not [each for each in warnings if "Shad" in each.place]
    assert "k_borrowed" in {each.code for each in result.notices} - {x.code for x in warnings}
    assert "Largemouth Bass. As one" in result.answer
    assert "Shad" not in result.answer


def test_what_all_share_is_one_warning_and_a_note_for_each(result):
    said = [x for x in result.notices if x.code == "no_u" and "Shad" not in x.place]
    assert [each.place for each in said if each.level == "warning"] == ["7 populations"]
    assert sum(each.level == "note" for each in said) == 7
    assert result.answer.count("rule was not given") == 1


def test_the_worst_recent_survey_leads_and_an_old_one_follows(result):
    places = [result.answer.index(f"- Simulated {name},") for name in ("Stunted", "Poor", "Old")]
    assert places == sorted(places)


def test_a_lake_that_the_model_cannot_fit_still_gets_attention(tmp_path):
    """Its ages were sorted apart from its fish, but its nets plainly miss the objective."""
    rng = np.random.default_rng(1)
    sound = [survey(Lake(water=f"Simulated {at}", f=0.05), rng, 1, 150) for at in range(6)]
    odd = survey(Lake(water="Simulated Odd", f=1.2), rng, 1, 400)
    aged = odd.age.notna()
    odd.loc[aged, "age"] = rng.integers(1, 9, aged.sum())
    large = odd.length_mm[odd.length_mm >= 200]
    result = fishlimits.assess(pd.concat([*sound, odd]), objectives="psd 45", draws=100)
    psd = 100 * (large >= 300).mean()
    assert f"Missed PSD 45 in the latest survey, with {psd:.0f}" in result.answer
    assert "The model does not fit the fish of 1." in result.answer
    assert "too little data" not in result.answer
    page = result.save(tmp_path, reports="none").read_text(encoding="utf-8")
    assert ">model does not fit<" in page
