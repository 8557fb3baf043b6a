"""Saved references, groups and comparisons, on simulated lakes that share no code with ours."""

import io
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fishlimits
from benchmarks.individual_lake import Lake, survey
from fishlimits import InputError, Study
from fishlimits.app import analyses
from fishlimits.app.memory import Memory
from fishlimits.app.uploads import with_uploads
from fishlimits.app.work import Work
from fishlimits.assessment import run
from fishlimits.assessment.model.fit import fit
from fishlimits.assessment.reference import standing as standings
from fishlimits.report.assessment_report import summary_document
from fishlimits.report.document import Column, Table
from fishlimits.report.saving.files import FileWarning
from fishlimits.report.writers.table_controls import controls_of

pytestmark = pytest.mark.xdist_group("reference")

FROZEN = Path(__file__).parents[2] / "formats" / "1" / "reference.toml"
LINF = {"North": (430, 440, 450, 460), "South": (600, 610, 620, 630)}


def lake(name, linf, seed, fish=300):
    table = survey(Lake(water=name, linf=linf), np.random.default_rng(seed), years=1, fish=fish)
    return table.assign(minutes=10)


@pytest.fixture(scope="module")
def state():
    return pd.concat(
        lake(f"Lake {linf}", linf, linf).assign(region=region)
        for region, each in LINF.items()
        for linf in each
    )


@pytest.fixture(scope="module")
def saved(state, tmp_path_factory):
    path = tmp_path_factory.mktemp("reference") / "state.toml"
    fishlimits.reference(state, group_by="region", out=path)
    return path


@pytest.fixture(scope="module")
def thin():
    return lake("Thin Pond", 445, 1, fish=25).drop(columns="age")


def fitted(data, **options):
    return fishlimits.fit(data, draws=100, **options)


def codes(result):
    return {each.code for each in result.notices}


def test_the_file_holds_waters_and_no_fish(saved):
    written = tomllib.loads(saved.read_text(encoding="utf-8"))
    assert written["format"] == 1
    assert [each["group"] for each in written["water"]] == ["North"] * 4 + ["South"] * 4
    assert saved.stat().st_size < 2000 * len(written["water"])


def test_a_thin_survey_leans_on_its_group(saved, thin):
    north, south = (fitted(thin, reference=saved, water_group=each) for each in ("north", "South"))
    slow, fast = (each.get("length_at_age", label="5").estimate for each in (north, south))
    assert slow == pytest.approx(445 * (1 - np.exp(-0.25 * 5.3)), rel=0.08)
    assert fast > 1.1 * slow
    basis = north.get("reference_waters")
    assert (basis.estimate, basis.label) == (4, "mostly borrowed")
    nowhere = fitted(thin, reference=saved, water_group="West")
    assert nowhere.get("reference_waters").estimate == 8
    assert "small_water_group" in codes(nowhere)


def test_a_water_in_the_reference_is_not_counted_twice(state, saved, tmp_path):
    own = state[state.water == "Lake 430"].assign(water="430 RESERVOIR")
    head, first, *others = saved.read_text(encoding="utf-8").split("\n[[water]]\n")
    assert "Lake 430" in first
    (tmp_path / "others.toml").write_text("\n[[water]]\n".join([head, *others]), encoding="utf-8")
    found = (
        fitted(own, reference=each, water_group="North").to_frame()
        for each in (saved, tmp_path / "others.toml")
    )
    pd.testing.assert_frame_equal(*found, rtol=1e-3)


def test_a_water_without_ages_borrows_as_much_from_its_file_as_from_a_reference(tmp_path):
    """The gear finds only large fish, which alone look like fast growth."""
    lakes = [
        survey(Lake(water=f"Lake {at}", linf=430, gear_l50=290), np.random.default_rng(at), 1, 300)
        for at in range(6)
    ]
    fish = pd.concat([*lakes[:4], *(each.assign(age=np.nan) for each in lakes[4:])])
    fishlimits.reference(fish, out=tmp_path / "state.toml")
    together, saved = (
        fitted(fish, reference=each).to_frame().query("quantity == 'length_at_age' & label == '5'")
        for each in (None, tmp_path / "state.toml")
    )
    assert list(together.estimate) == pytest.approx(list(saved.estimate), rel=0.005)
    assert list(together.estimate[4:]) == pytest.approx([together.estimate[:4].mean()] * 2, rel=0.1)


def test_a_stunted_lake_with_ages_keeps_its_own_growth(saved):
    stunted = lake("Slow Pond", 300, 5)
    lent, alone = (fitted(stunted, reference=x, water_group="South") for x in (saved, "none"))
    assert lent.get("linf").lower < 300 < lent.get("linf").upper
    assert lent.get("linf") == alone.get("linf")
    assert lent.get("reference_waters").estimate == 0
    assert any("borrows nothing" in each.message for each in lent.notices)


def test_a_lake_without_ages_is_not_told_of_sea_fishes_or_that_its_growth_is_known(saved, tmp_path):
    fish = lake("No Ages", 445, 2).drop(columns="age")
    result = fishlimits.assess(fish, reference=saved, objectives="psd 40", draws=100)
    assert [x.level for x in result.notices if x.code == "k_borrowed"] == ["note"]
    page = result.save(tmp_path).read_text(encoding="utf-8")
    assert "Data and prior both shaped growth" in page


def test_the_answer_says_how_many_lenders_had_ages(state, thin):
    few = state.assign(age=state.age.where(state.water.isin(["Lake 430", "Lake 440"])))
    said = fitted(pd.concat([few, thin])).notices
    (own,) = (x for x in said if x.code == "rests_on" and "Thin Pond" in x.place)
    assert "8 other waters, 2 of them with aged fish" in own.message


def test_a_reference_among_the_data_files_is_refused_with_its_flag(saved, thin):
    with pytest.raises(InputError, match="--reference"):
        fishlimits.assess([thin, saved])


def test_so_is_a_study_among_them(thin, tmp_path):
    (study := tmp_path / "study.toml").write_text('objectives = ["psd 40"]')
    with pytest.raises(InputError, match="--study"):
        fishlimits.assess([thin, study])


def test_a_species_that_the_reference_lacks_is_told_so(saved, thin):
    found = fitted(thin.assign(species="Smallmouth Bass"), reference=saved)
    assert "not_in_reference" in codes(found)
    assert found.get("reference_waters").estimate == 0


def test_a_reference_opens_with_other_spaces_and_line_ends(thin, tmp_path):
    text = FROZEN.read_text().replace(" = ", "\N{NO-BREAK SPACE}= ").replace("\n", "\r")
    (path := tmp_path / "pasted.toml").write_bytes(text.encode())
    assert fitted(thin, reference=path).get("reference_waters").estimate == 8


def test_a_reference_of_format_1_opens(thin):
    assert fitted(thin, reference=FROZEN).get("reference_waters").estimate == 8


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("format = 1", "format = 2", "Install a newer"),
        ('kind = "fishlimits reference"', "", "not a reference"),
        ("\n[[water]]", "\n[[water]", "damaged"),
        ("estimate = [", "estimate = [1,", "not all there"),
        ("slope = [", "slope = [nan,", "damaged"),
        ('"log_k",', "", "Make it again"),
        ('length_kind = "total"', 'length_kind = "totl"', "length_kind"),
    ],
)
def test_a_bad_reference_is_refused(saved, thin, tmp_path, old, new, said):
    (path := tmp_path / "bad.toml").write_text(saved.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=said):
        fitted(thin, reference=path)


def test_saving_destroys_nothing(state, saved, tmp_path):
    few = state[state.water < "Lake 460"]
    (notes := tmp_path / "notes.toml").write_text("title = 'mine'")
    with pytest.raises(InputError, match="not a reference"):
        fishlimits.reference(few, out=notes)
    assert notes.read_text() == "title = 'mine'"
    (earlier := tmp_path / "state.toml").write_bytes(saved.read_bytes())
    with pytest.warns(FileWarning):
        fishlimits.reference(few, out=earlier)
    (kept,) = tmp_path.glob("state-kept-*.toml")
    assert kept.read_bytes() == saved.read_bytes() != earlier.read_bytes()


def test_two_waters_make_no_reference(state):
    with pytest.raises(InputError, match="3 waters"):
        fishlimits.reference(state[state.water < "Lake 450"])


def compared(fish, **options):
    found = fishlimits.assess(fish, draws=100, **options).findings
    (finding,) = [each for each in found if isinstance(each, standings.StandingFinding)]
    return {each.likeness.measure: each for each in finding.standings}


def test_a_lake_is_placed_among_like_surveys(state, saved):
    own = lake("Mine", 520, 2)
    found = compared(own, reference=saved, water_type="large-lake")
    stock = state[state.length_mm >= 200]
    psd = (stock.length_mm >= 300).groupby(stock.water).mean()
    mine = (own.length_mm >= 300).sum() / (own.length_mm >= 200).sum()
    assert found["psd"].own.estimate == pytest.approx(100 * mine)
    assert found["psd"].yardsticks[0].percentile == pytest.approx(100 * (psd < mine).mean())
    assert found["growth"].yardsticks[0].percentile == 50
    hours = own.run.nunique() / 6
    assert found["cpue_stock"].own.estimate == pytest.approx((own.length_mm >= 200).sum() / hours)
    # The AFS's row for Largemouth Bass, boat electrofishing, large standing waters, North America.
    assert found["cpue_stock"].yardsticks[1].summary.percentiles == (6.7, 23, 44, 85.2, 258.2)


@pytest.mark.parametrize("change", [{"date": "2024-10-01"}, {"gear": "backpack shocker"}])
def test_other_seasons_and_gears_are_not_compared(saved, change):
    found = compared(lake("Mine", 520, 2).assign(**change), reference=saved)
    assert [x for x, each in found.items() if not each.yardsticks[0].area] == ["growth"]


def test_the_afs_spring_electrofishing_is_no_yardstick_for_autumn():
    fish = lake("Mine", 520, 2).assign(gear="electrofishing")
    assert "psd" in compared(fish.assign(date="2024-05-01"), water_type="large-lake")
    autumn = fishlimits.assess(fish.assign(date="2024-10-01"), draws=100, water_type="large-lake")
    assert not any(isinstance(each, standings.StandingFinding) for each in autumn.findings)


def test_the_afs_net_night_is_no_yardstick_for_hours():
    fish = lake("Mine", 520, 2).assign(gear="gill net", minutes=120)
    found = compared(fish, water_type="large-lake")
    assert "psd" in found
    assert "cpue_stock" not in found


def test_a_reference_dropped_on_the_app_travels_with_the_study(saved, thin, tmp_path):
    work = with_uploads(Work(), [("thin.csv", thin.to_csv(index=False).encode())], tmp_path)
    work = with_uploads(work, [("state.toml", saved.read_bytes())], tmp_path)
    assert "state.toml" in zipfile.ZipFile(io.BytesIO(work.packed())).namelist()
    again = with_uploads(Work(), [("study.zip", work.packed())], tmp_path / "again")
    assert (again.study.files, again.study.reference.files) == (("thin.csv",), ("state.toml",))
    found = analyses.read(again.located, Memory())
    subject = analyses.Subject(again.located, found, found.populations.largest)
    assert subject.context().need(fit).waters == 8


def test_the_app_borrows_as_the_library_does_and_refits_only_what_changed(
    state, tmp_path, monkeypatch
):
    state[state.region == "North"].to_csv(path := tmp_path / "north.csv", index=False)
    study = Study(files=(str(path),), draws=100)
    found = analyses.read(study, Memory())
    group = found.populations.groups[0]
    own = analyses.Subject(study, found, group).context().need(fit)
    whole = fishlimits.fit(study=study).get("z", water=group["water"])
    assert (own.get("z").estimate, own.get("z").upper) == pytest.approx(
        (whole.estimate, whole.upper)
    )
    fitted, describe = [], run.describe_water
    monkeypatch.setattr(
        run, "describe_water", lambda x: fitted.append(x.population.group["water"]) or describe(x)
    )
    rule = {"where": {"water": "Lake 450"}, "regulation": "min 356"}
    analyses.Subject(
        study.changed(objectives=["psd 50"], population=[rule]), found, group
    ).context()
    assert fitted == ["Lake 450"]


def test_a_species_with_no_categories_gets_its_caps_on_mean_length():
    found = fishlimits.mortality_caps(lake("Mine", 520, 2).assign(species="Bowfin"), draws=100)
    assert {each.label.split()[0] for each in found.estimates if each.quantity == "cap_a"} == {
        "mean-length"
    }
    assert any("no length categories" in each.message for each in found.notices)


@pytest.fixture(scope="module")
def statewide(state):
    shad = state[state.region == "North"].head(20).assign(species="Gizzard Shad", weight_g=None)
    fish = pd.concat([state, shad.assign(length_mm=shad.length_mm // 2 + 50, age=None)])
    return fish, fishlimits.assess(fish, objectives="psd 55", regulation="none", draws=100)


def test_the_overview_leads_with_the_waters_that_miss_and_folds_the_forage_away(statewide):
    result = statewide[1]
    blocks = summary_document(result._run, result.study, result.accounts, {}).blocks
    urgent, whole = (each for each in blocks if isinstance(each, Table))
    missing = result.verdicts[result.verdicts.verdict.isin(["exceeded", "unreachable"])]
    missing = missing[missing.species == "Largemouth Bass"]
    first = {row[0] for row in urgent.rows[: len(missing)]}
    assert first == {f"{x}, Largemouth Bass" for x in missing.water} != set()
    assert all(row[1].startswith("May miss") for row in urgent.rows[len(missing) :])
    assert {row[1] for row in whole.rows} == {"Largemouth Bass"}
    assert [row[1] for row in blocks[-1].blocks[0].rows] == ["Gizzard Shad"]
    assert {each.level for each in result.notices if "Shad" in each.place} == {"note"}
    assert "of the 8 sport fish populations" in result.answer


def test_workers_change_nothing(statewide):
    fish, alone = statewide
    seen = set()
    with ThreadPoolExecutor(2) as pool:
        options = {"executor": pool, "progress": lambda task, *_: seen.add(task)}
        shared = fishlimits.assess(
            fish, objectives="psd 55", regulation="none", draws=100, **options
        )
    pd.testing.assert_frame_equal(shared.to_frame(), alone.to_frame(), check_exact=True)
    assert len(seen) == 2


def test_a_table_sorts_numbers_as_numbers_and_leaves_blanks_unranked():
    rows = [["Lake 10", "9%", 2.0], ["Lake 2", "over 99%", None], ["Lake 2", "under 1%", -1.0]]
    found = controls_of(Table("", [Column(each) for each in "abc"], rows, filters=["a"]))
    assert found.styles == ["--k0:1;--k1:1;--k2:1;", "--k0:0;--k1:2;", "--k0:0;--k1:0;--k2:0;"]
    assert found.filters == {0: ("a", ["Lake 2", "Lake 10"])}
