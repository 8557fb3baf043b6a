"""The fitted model on Oklahoma's surveys, and on a slot limit in Kansas.

python -m benchmarks.real_lakes     prints the tables of the docs

FISHLIMITS_OUTSIDE names the folder that holds many_waters/. The lakes' rules are not recorded, and
their true long run is unknown: the PSD of all a lake's surveys together stands for it.
"""

import os
import sys
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

import fishlimits
from benchmarks.tables import markdown, share, verdict_shares
from fishlimits.assessment.advice.finding import RankingFinding

# The gear, stock length and quality length.
SPECIES = {
    "Largemouth Bass": ("Electrofishing", 200, 300),
    "White Crappie": ("Trap Net", 130, 200),
}
REFERENCES = {"alone": "none", "borrowing": None}
POINTS, LADDER = 10, range(20, 80, 10)
# Fish of stock length: to be fitted, to be judged, and for one survey to count.
FITTED, JUDGED, SURVEY = 30, 100, 20
HIDDEN_YEAR = 2024
LAKE, COUNT = "Lake.Name", "Number.of.individuals"


def records(folder: Path, species: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The catch of the species' usual gear, and the aged fish of the same lakes."""
    gear, *_ = SPECIES[species]
    catch, ages = (
        pd.read_csv(folder / "many_waters" / f"odwc_{name}.csv", low_memory=False)
        .loc[lambda table: table["Species.Name"] == species]
        .drop(columns=["Lake.Code", "Gear.Code", "Species.Code"])
        for name in ("fish", "ages")
    )
    catch = catch[catch["Gear.Name"].str.startswith(gear)]
    lakes = psd(catch, species, [LAKE]).query(f"n >= {FITTED}").index
    return catch[catch[LAKE].isin(lakes)], ages[ages[LAKE].isin(lakes)]


def psd(catch: pd.DataFrame, species: str, by: list[str]) -> pd.DataFrame:
    """The PSD that the gear showed, and its ``n`` fish of stock length."""
    length, count = pd.to_numeric(catch.TL_mm, errors="coerce"), catch[COUNT].fillna(1)
    n, over = (
        (count * (length >= each)).groupby([catch[name] for name in by]).sum()
        for each in SPECIES[species][1:]
    )
    return pd.DataFrame({"psd": 100 * over / n, "n": n})


def fits(catch: pd.DataFrame, ages: pd.DataFrame, species: str, reference: str | None) -> dict:
    """How far the fitted PSD of each survey, and the long run's, lie from those seen."""
    start = time.process_time()
    table = fishlimits.fit([catch, ages], reference=reference).to_frame()
    seconds = (time.process_time() - start) / table.water.nunique()
    fitted = table.query("quantity == 'psd'").astype({"year": int})
    fitted = fitted.set_index(["water", "year", "gear"]).estimate
    seen = psd(catch, species, [LAKE, "Year", "Gear.Name"]).query(f"n >= {SURVEY}").psd
    pooled = psd(catch, species, [LAKE]).query(f"n >= {JUDGED}").psd
    run = table.query("quantity == 'long_run_psd'").set_index("water").reindex(pooled.index)
    return {
        "Lakes": len(pooled),
        "Survey's gap": f"{(fitted.reindex(seen.index) - seen).abs().median():.1f}",
        "Long run's gap": f"{(run.estimate - pooled).abs().median():.1f}",
        "Its bias": f"{(run.estimate - pooled).mean():+.1f}",
        "Its width": f"{(run.upper - run.lower).median():.0f}",
        "CPU, s": f"{seconds:.2f}",
    }


def verdicts(
    catch: pd.DataFrame, ages: pd.DataFrame, species: str, reference: str | None
) -> dict[str, dict]:
    """On objectives exactly ``POINTS`` from the lake's PSD, and on the ladder's beyond that."""
    seen = psd(catch, species, [LAKE]).query(f"n >= {JUDGED}").psd
    rows = [(lake, "exactly 10", x + off, off) for lake, x in seen.items() for off in (-10, 10)]
    rows += [(lake, "10 or more", at, at - x) for lake, x in seen.items() for at in LADDER]
    asked = pd.DataFrame(rows, columns=["water", "kind", "value", "off"])
    asked = asked[(asked.off.abs() >= POINTS) & asked.value.between(1, 99)]
    asked["objective"] = [f"psd {round(each, 1):g}" for each in asked.value]
    tables = [
        {"where": {"water": lake}, "objectives": list(own)}
        for lake, own in asked.groupby("water").objective
    ]
    study = fishlimits.Study.checked({"objectives": ["psd 40"], "population": tables})
    result = fishlimits.mortality_caps([catch, ages], study=study, reference=reference)
    found = asked.merge(result.tables()["verdicts"], "left", ["water", "objective"])
    found["verdict"] = found.verdict.fillna("too little data")
    return {
        kind: verdict_shares(own.verdict[own.off < 0], own.verdict[own.off > 0])
        | {"No verdict": share(own.verdict == "too little data")}
        for kind, own in found.groupby("kind", sort=False)
    }


def advice(catch: pd.DataFrame, ages: pd.DataFrame, species: str, reference: str | None) -> dict:
    """The lakes advised to change, for an objective ``POINTS`` under their PSD and one over."""
    seen, found = psd(catch, species, [LAKE]).query(f"n >= {JUDGED}").psd, {}
    for name, off in (("Met", -POINTS), ("Missed", POINTS)):
        asked = (seen + off)[lambda values: values.between(1, 99)]
        tables = [{"where": {"water": x}, "objectives": [f"psd {y:.1f}"]} for x, y in asked.items()]
        study = fishlimits.Study.checked({"objectives": ["psd 40"], "population": tables})
        result = fishlimits.rank([catch, ages], study=study, reference=reference)
        own = [each for each in result.findings if each.group.get("water") in asked]
        answers = [each.answer for each in own if isinstance(each, RankingFinding)]
        found[f"{name}: change"] = f"{answers.count('change')} of {len(answers)}"
    return found


def forecasts(
    catch: pd.DataFrame, ages: pd.DataFrame, species: str, reference: str | None
) -> pd.DataFrame:
    """Each lake's last survey, the one before, and the forecast made without the last."""
    surveys = psd(catch, species, [LAKE, "Year"]).query(f"n >= {SURVEY}").reset_index()
    last, before = (surveys.groupby(LAKE).nth(at).set_index(LAKE) for at in (-1, -2))
    last = last.loc[before.index]
    # One call forecasts one year, so each lake's calendar is moved to end in the same one.
    hidden = last.Year.reindex(catch[LAKE].unique()).fillna(catch.Year.max() + 1).astype(int)
    known = [
        each.assign(Year=each.Year + HIDDEN_YEAR - each[LAKE].map(hidden)).query(
            f"Year < {HIDDEN_YEAR}"
        )
        for each in (catch, ages)
    ]
    table = fishlimits.forecast(known, year=HIDDEN_YEAR, reference=reference).to_frame()
    table = table.query("quantity == 'psd'")
    used = catch[catch.Year == catch[LAKE].map(hidden)].groupby(LAKE)["Gear.Name"].first()
    # The forecast for the gear that was then used, or else for the main one, which comes first.
    other = table.gear != table.water.map(used)
    table = table.assign(other=other).sort_values("other", kind="stable").groupby("water").first()
    found = table[["estimate", "lower", "upper"]].reindex(last.index)
    return found.assign(seen=last.psd, before=before.psd, year=last.Year, since=before.Year)


def false_effects(catch: pd.DataFrame, ages: pd.DataFrame, species: str) -> str:
    """The lakes, each alone, in whose later surveys ``evaluate`` finds an effect of no change."""
    years = psd(catch, species, [LAKE, "Year"]).query(f"n >= {SURVEY}").reset_index("Year").Year
    found = []
    for lake, own in years.groupby(LAKE):
        data = [each[each[LAKE] == lake] for each in (catch, ages)]
        since = int(own.iloc[len(own) // 2])
        with suppress(fishlimits.InputError):
            result = fishlimits.evaluate(data, regulation="none", regulation_since=since)
            found.append(result.get("p_noise", "before_after", "psd").estimate <= 0.05)
    return f"{sum(found)} of {len(found)}"


def skill(found: pd.DataFrame) -> dict[str, object]:
    """The forecasts' mean absolute error in points of PSD, beside that of repeating a survey."""
    error, repeated = found.estimate - found.seen, found.before - found.seen
    assert not np.isnan(error).any()
    return {
        "Lakes": len(found),
        "Error": f"{error.abs().mean():.1f}",
        "Repeating": f"{repeated.abs().mean():.1f}",
        "SE of the difference": f"{(error.abs() - repeated.abs()).sem():.1f}",
        "Bias": f"{error.mean():+.1f}",
        "Repeating's bias": f"{repeated.mean():+.1f}",
        "Limits hold": share(found.seen.between(found.lower, found.upper)),
        "Width": f"{(found.upper - found.lower).median():.0f}",
    }


def kansas(folder: Path) -> str:
    """A real slot on bluegill, in four of eight impoundments."""
    parts = (folder / "many_waters" / f"kdwp_bluegill_{x}catch.csv" for x in ("pre", "post"))
    fish = pd.concat(
        each.assign(date=pd.to_datetime(each.date).dt.date) for each in map(pd.read_csv, parts)
    )
    fish = fish.drop(columns="aged").rename(columns={"impd": "water", "tl": "length_mm"})
    return fishlimits.evaluate(
        fish.query("spp == 'Bluegill'"),
        regulation="protect 152-229",
        regulation_since=2019,
        controls=sorted(set(fish.water) - {"JWSL", "LXLX", "MISL", "PTSB"}),
        objectives="psd 40",
    ).answer


if __name__ == "__main__":
    if "FISHLIMITS_OUTSIDE" not in os.environ:
        sys.exit("Set FISHLIMITS_OUTSIDE to the folder that holds many_waters/.")
    data = {each: records(Path(os.environ["FISHLIMITS_OUTSIDE"]), each) for each in SPECIES}
    runs = {
        f"{species}, {name}": (*data[species], species, reference)
        for species in SPECIES
        for name, reference in REFERENCES.items()
    }
    print(markdown({"Fit": name, **fits(*each)} for name, each in runs.items()), flush=True)
    rows = [
        {"Verdicts": name, "Points away": kind, **row}
        for name, each in runs.items()
        for kind, row in verdicts(*each).items()
    ]
    print(markdown(rows), flush=True)
    print(markdown({"Advice": name, **advice(*each)} for name, each in runs.items()), flush=True)
    print(markdown({"Forecast": name, **skill(forecasts(*each))} for name, each in runs.items()))
    print(markdown({"Effect of no change": x, "Lakes": false_effects(*data[x], x)} for x in data))
    print(kansas(Path(os.environ["FISHLIMITS_OUTSIDE"])))
