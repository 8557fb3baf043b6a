"""The fit finds what an independent simulator put in, where a catch curve does not."""

import numpy as np
import pytest

import fishlimits
from benchmarks.individual_lake import long_run, selectivity
from tests.model.stocks import catch_of, quiet_lake

PLAIN, MINIMUM = quiet_lake(), quiet_lake("min 381", f=0.6)
DOMED = quiet_lake(gear="domed", gear_half=420)


def fit(lake, fish=None, tables=None, **given):
    study = fishlimits.Study.checked({"regulation": lake.rule, "draws": 250, **(tables or {})})
    return fishlimits.fit(catch_of(lake) if fish is None else fish, study=study, **given)


def holds(each, value):
    return each.lower < value < each.upper


def width(each):
    return each.upper - each.lower


@pytest.mark.parametrize("lake", [MINIMUM, DOMED, quiet_lake("protect 305-381", gear="rising")])
def test_an_objective_met_or_missed_by_ten_points(lake):
    psd = long_run(lake).psd
    objectives = [f"psd {psd + off:.0f}" for off in (-10, 10)]
    result = fishlimits.mortality_caps(
        catch_of(lake), objectives=objectives, regulation=lake.rule, draws=250
    )
    met, missed = result.tables()["verdicts"].verdict
    assert met == "within" and missed in ("exceeded", "unreachable")
    assert result.get("sustained", label=objectives[0]).estimate == pytest.approx(psd, abs=4)
    for quantity in ("cap_z", "cap_a"):
        assert result.get(quantity, label=objectives[0]).method == "fitted"
    assert result.get("cap_z", "miranda", objectives[0]).estimate > 0


def test_growth_is_not_that_of_the_survivors():
    result = fit(MINIMUM, catch_of(MINIMUM, 60_000))
    assert result.get("linf").estimate == pytest.approx(550, rel=0.03)
    assert result.get("z").estimate == pytest.approx(long_run(MINIMUM).z, rel=0.1)


def test_tags_settle_f_and_leave_m_true():
    truth = long_run(MINIMUM)
    result = fit(MINIMUM, u=truth.u, u_se=0.02)
    assert result.get("m").estimate == pytest.approx(truth.m, rel=0.15)
    assert width(result.get("f")) < width(fit(MINIMUM).get("f")) / 2


def test_harvest_over_abundance_is_not_read_as_u():
    truth = long_run(MINIMUM)
    counts = {"harvest": 1000 * truth.f, "harvest_se": 20, "abundance": 1000, "abundance_se": 30}
    result = fit(MINIMUM, tables={"exploitation": counts})
    assert truth.f > 1.35 * truth.u
    assert result.get("u").estimate == pytest.approx(truth.u, rel=0.1)


def test_typed_values_hold():
    assert fit(MINIMUM, m=0.35).get("m").estimate == pytest.approx(0.35, rel=0.01)
    assert fit(MINIMUM, fix_linf=550).get("linf").estimate == pytest.approx(550, rel=0.01)
    result = fit(MINIMUM, tables={"typed": {"z": 0.95}})
    assert result.get("z").estimate == pytest.approx(0.95, rel=0.01)


def test_a_given_curve_takes_the_dome_out_of_z_and_of_the_lakes_psd():
    lengths, truth = np.arange(60.0, 800, 20), long_run(DOMED)
    curve = {"Electrofishing": np.column_stack([lengths, selectivity(DOMED, lengths)]).tolist()}
    given = fit(DOMED, tables={"model": {"selectivity": curve}}, judge="population")
    assert holds(given.get("z"), truth.z)
    assert given.get("z").estimate < fit(DOMED).get("z").estimate - 0.1
    assert truth.population_psd > truth.psd + 7
    assert given.get("long_run_psd").estimate == pytest.approx(truth.population_psd, abs=4)


def test_scales_that_miss_annuli():
    lake = quiet_lake(ages="scale", scale_age=3)
    right, wrong = (fit(lake, ageing_structure=each).get("z") for each in ("scale", "otolith"))
    assert right.estimate == pytest.approx(long_run(lake).z, rel=0.1)
    assert wrong.estimate > 1.3 * long_run(lake).z


def test_a_new_rule_has_yet_to_show():
    lake = quiet_lake(f=0.8, rules=((1900, "none"), (2023, "min 381")))
    # Surveys hardly show where harvest began under the old rule, and the gain turns on it.
    known = {"caps": {"smallest_kept": lake.keep_from}}
    told, untold = (
        fit(lake, tables=known, regulation_since=x).get("long_run_psd") for x in (2023, None)
    )
    assert told.estimate == pytest.approx(long_run(lake).psd, abs=4)
    assert untold.estimate < long_run(lake).psd - 8


def plus_group(fish):
    return fish.assign(age=fish.age.map(lambda x: "5+" if x >= 5 else f"{x:.0f}", "ignore"))


def tallied(fish):
    fish = fish.assign(length_mm=fish.length_mm // 25 * 25)
    rows = fish.groupby(["species", "date", "length_mm", "age"], dropna=False)
    return rows.size().rename("count").reset_index()


def by_age(_):
    rows = catch_of(quiet_lake(aged_per_class=9999)).groupby(["species", "age"])
    return rows.length_mm.agg(mean_length_mm="mean", count="size").reset_index()


def lengths_alone(fish):
    return fish.drop(columns="age")


def undated(fish):
    return fish.drop(columns="date")


@pytest.mark.parametrize("recorded", [plus_group, tallied, by_age, lengths_alone, undated])
def test_however_the_fish_were_recorded(recorded):
    result, truth = fit(PLAIN, recorded(catch_of(PLAIN))), long_run(PLAIN)
    assert result.get("long_run_psd").estimate == pytest.approx(truth.psd, abs=4)
    assert result.get("z").estimate == pytest.approx(truth.z, rel=0.2)
    assert holds(result.get("linf"), 550)


def test_a_species_with_no_tables():
    result = fit(PLAIN, catch_of(PLAIN).assign(species="Kelpie").drop(columns="weight_g"))
    assert result.get("linf").estimate == pytest.approx(550, rel=0.1)
    assert holds(result.get("z"), long_run(PLAIN).z)


def test_aged_fish_alone_give_length_at_age():
    aged = catch_of(PLAIN).dropna()
    result = fit(PLAIN, aged)
    for age, mean in aged.groupby("age").length_mm.mean()[2:5].items():
        found = result.get("length_at_age", label=f"{age:g}")
        assert found.estimate == pytest.approx(mean, rel=0.05)
    assert "quota_sample" in [each.code for each in result.notices]


def test_a_forecast_of_a_steady_lake():
    # So many fish that the sample's own error, 1.5 points from 3,000, is not what is tested.
    truth, fish = long_run(PLAIN), catch_of(PLAIN, 30_000)
    small, large = (fishlimits.forecast(fish, year=2030, sample_size=size) for size in (20, 2000))
    assert large.get("psd").estimate == pytest.approx(truth.psd, abs=4)
    assert large.get("mean_length").estimate == pytest.approx(truth.mean_length, rel=0.03)
    binomial = 100 * np.sqrt(0.45 * 0.55 / 20)
    assert small.get("psd").se > max(binomial, large.get("psd").se)


def test_a_year_of_aged_fish_alone_is_not_shown_as_the_latest_survey():
    fish = catch_of(PLAIN, 900)
    last = fish.date.str.startswith("2024")
    result = fishlimits.assess([fish[~last], fish[last].dropna()], objectives="psd 40", draws=250)
    before = fish.length_mm[fish.date.str.startswith("2023")]
    seen = result._run.outcomes[0].surveyed
    assert seen.latest[0] == "2023"
    assert seen.found["psd 40"].estimate == pytest.approx(
        100 * sum(before >= 300) / sum(before >= 200)
    )
