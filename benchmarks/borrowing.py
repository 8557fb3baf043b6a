"""What borrowing is worth, on two states' surveys that the project may not hold.

    python -m benchmarks.borrowing FOLDER [walleye|lengths|verdicts]

Well-aged surveys are thinned, and the fish taken out are predicted. The reference is built from all
the waters, and each is left out of its own. Each part takes a minute or two.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import fishlimits

WELL_AGED, FEWEST_AT_AGE = 100, 5
SURVEY = ["water", "year"]
GEARS = {"Largemouth Bass": "Electrofishing", "White Crappie": "Trap Net"}
READING = {"per_file": {"data frame 2": {"kind": "aged"}}}
OVER = ("exceeded", "unreachable")
SIZES = {"Largemouth Bass": (200, 300), "White Crappie": (130, 200)}


def walleye_fish(folder: Path) -> pd.DataFrame:
    fish = pd.read_csv(folder / "wdnr_walleye_ages.csv")
    columns = {"water": "Lake " + fish.wbic.astype(str), "species": "Walleye", "year": fish.year}
    return pd.DataFrame(columns | {"length_mm": fish["len.mm"], "age": fish.age})


def predicted(hidden: pd.DataFrame, fit: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Each age's mean length among the fish taken out, beside what the fit says."""
    fit = fit[fit.quantity == "length_at_age"].rename(columns={"label": "age"})
    truth = hidden.groupby([*by, "age"]).length_mm.agg(["mean", "size"]).reset_index()
    kinds = dict.fromkeys((*by[1:], "age"), int)
    truth = truth[truth["size"] >= FEWEST_AT_AGE].astype(kinds)
    return truth.merge(fit.astype(kinds), "left", [*by, "age"])


def show(case: str, found: pd.DataFrame, fish: pd.DataFrame, by: list[str]) -> None:
    """The errors, beside those of the state's mean at each age on the same rows."""
    means = fish.groupby([*by, "age"]).length_mm.agg(["mean", "size"])
    state = means["mean"][means["size"] >= FEWEST_AT_AGE].groupby("age").mean()
    known = found.dropna(subset="estimate")
    error, plain = (each / known["mean"] - 1 for each in (known.estimate, known.age.map(state)))
    held = known["mean"].between(known.lower, known.upper).mean()
    rms, of_state = (np.sqrt((each**2).mean()) for each in (error, plain))
    print(
        f"{case:46} answered {len(known) / len(found):4.0%}, RMS {rms:5.1%},"
        f" bias {error.mean():+5.1%}, held {held:4.0%}; state's mean {of_state:5.1%}",
        flush=True,
    )


def walleye(folder: Path, reference: Path) -> None:
    """Every well-aged survey. Fish lose their ages, or else are left out whole."""
    whole = walleye_fish(folder)
    fishlimits.reference(whole, by="year", out=reference)
    fish = whole[whole.groupby(SURVEY).age.transform("size") >= WELL_AGED]
    fish = fish.sample(frac=1, random_state=1)
    turn, survey = fish.groupby(SURVEY).cumcount(), fish.groupby(SURVEY).ngroup()

    def run(case: str, kept: pd.Series, lengths: bool, source: Path | str | None) -> None:
        thin = fish.assign(age=fish.age.where(kept)) if lengths else fish[kept]
        fit = fishlimits.fit(thin, by="year", reference=source).to_frame()
        show(case, predicted(fish[~kept], fit, SURVEY), whole, SURVEY)

    for name, source in (("reference", reference), ("alone", "none")):
        run(f"{name}, 0 aged, all lengths", turn < 0, True, source)
        run(f"{name}, 10 aged, all lengths", turn < 10, True, source)
        for aged in (3, 10, 20):
            run(f"{name}, {aged} aged", turn < aged, False, source)
    for every in (2, 10):
        run(f"one file, 1 survey in {every} aged, the rest not", survey % every == 0, True, None)


def oklahoma_fish(folder: Path, species: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The standard gear's catch, and the aged fish."""
    names = {"Lake.Name": "water", "Species.Name": "species", "Gear.Name": "gear", "TL_mm": "tl_mm"}
    names |= {"Number.of.individuals": "count", "SampleID": "sample"}
    names |= {name: name.lower() for name in ("Year", "Month", "Day", "Age")}
    catch, aged = (
        pd.read_csv(folder / name, usecols=list(names), na_values=".").rename(columns=names)
        for name in ("odwc_fish.csv", "odwc_ages.csv")
    )
    catch = catch[(catch.species == species) & catch.gear.str.startswith(GEARS[species])]
    catch = catch.assign(gear=GEARS[species]).drop(columns="age")
    return catch[catch.tl_mm > 0], aged[(aged.species == species) & aged.water.isin(catch.water)]


def lengths(folder: Path, reference: Path) -> None:
    """Real catches, as the walleye are not, against the fish aged from that gear in those years."""
    study = fishlimits.Study(reading=READING)
    for species in SIZES:
        catch, aged = oklahoma_fish(folder, species)
        reference.unlink(missing_ok=True)
        fishlimits.reference([catch, aged], study=study, out=reference)
        aged = aged[(aged.year >= catch.year.min()) & aged.gear.str.startswith(GEARS[species])]
        aged = aged[aged.groupby("water").age.transform("count") >= WELL_AGED]
        aged = aged.sample(frac=1, random_state=1).rename(columns={"tl_mm": "length_mm"})
        catch, turn = catch[catch.water.isin(aged.water)], aged.groupby("water").cumcount()
        for name, source in (("reference", reference), ("alone", "none")):
            for count in (0, 10):
                files = [catch, *[aged[turn < count]] * bool(count)]
                fit = fishlimits.fit(files, study=study, reference=source).to_frame()
                found = predicted(aged[(turn >= count) & (aged.age > 0)], fit, ["water"])
                case = f"{aged.water.nunique()} {species}, {name}, {count} aged"
                show(case, found, aged, ["water"])


def verdicts(folder: Path, reference: Path) -> None:
    """An objective 10 points under the lake's PSD over all its surveys is met; 10 over, missed."""
    print("species, aged: populations, judged | met: exceeded, within | missed: within, exceeded")
    for species, (stock, quality) in SIZES.items():
        catch, aged = oklahoma_fish(folder, species)
        reference.unlink(missing_ok=True)
        fishlimits.reference([catch, aged], study=fishlimits.Study(reading=READING), out=reference)
        large, over = (catch["count"] * (catch.tl_mm >= mm) for mm in (stock, quality))
        large, over = large.groupby(catch.water).sum(), over.groupby(catch.water).sum()
        psd = (100 * over / large)[large >= 50].round().astype(int)
        goals = {x: [max(each - 10, 1), min(each + 10, 99)] for x, each in psd.items()}
        population = [
            {"where": {"water": water}, "objectives": [f"psd {each}" for each in pair]}
            for water, pair in goals.items()
        ]
        catch = catch[catch.water.isin(psd.index)]
        aged = aged[aged.water.isin(psd.index)].sample(frac=1, random_state=1)
        latest = aged[aged.year == aged.groupby("water").year.transform("max")]
        for name, ages in (("all", [aged]), ("10", [latest.groupby("water").head(10)]), ("0", [])):
            study = fishlimits.Study(reading=READING, population=population)
            found = fishlimits.mortality_caps([catch, *ages], study=study, reference=reference)
            table = found.tables()["verdicts"].groupby("water").verdict
            met, missed = table.first()[psd > 12], table.last()[psd < 89]
            shares = (met.isin(OVER), met == "within", missed == "within", missed.isin(OVER))
            print(
                f"{species}, {name}: {len(psd)}, {(table.first() != 'too little data').sum()}"
                + " | {:.0%}, {:.0%} | {:.0%}, {:.0%}".format(*(each.mean() for each in shares)),
                flush=True,
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for part in (walleye, lengths, verdicts):
            if part.__name__ in (sys.argv[2:] or [part.__name__]):
                part(Path(sys.argv[1]), Path(scratch) / "reference.toml")
