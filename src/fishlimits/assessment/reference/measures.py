"""The few numbers by which waters are compared, each with what must be alike to compare it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishlimits.assessment.context import Context
from fishlimits.assessment.fish.condition import relative_weights
from fishlimits.assessment.fish.cpue import PASSIVE_HOURS
from fishlimits.assessment.fish.open_classes import are_shares, can_cut
from fishlimits.assessment.model.fitting import likeliest
from fishlimits.assessment.model.gears import family_of
from fishlimits.assessment.population import Fish, Samples
from fishlimits.core.arrays import Bools
from fishlimits.core.estimates import Estimate
from fishlimits.estimators.catch_rates import mean_catch_rate
from fishlimits.estimators.size_structure import at_least, size_ratio
from fishlimits.model.checks import check_fit
from fishlimits.model.priors import AT

_FEWEST_STOCK, _FEWEST_WEIGHED, _FEWEST_AGED = 20, 5, 20
_MOST_SURVEYS = 3
# The days on which March, July, September and December begin.
_SEASON_STARTS = 60, 182, 244, 335
_SEASONS = np.array(["winter", "spring", "summer", "autumn", "winter", ""])
_ELECTROFISHING = {
    "backpack": r"back ?pack",
    "tow barge": r"barge|\btow",
    "raft": r"\braft",
    "low-frequency": r"catfish|low.?(freq|pulse)|\blfe?\b",
}


class Likeness(NamedTuple):
    """Values are compared only where all of this is the same. ``scale`` is an age or a length."""

    measure: str
    gear: str
    season: str
    unit: str
    scale: float


def gear_class(gear: str) -> str:
    """Names that stand for one way of fishing. Nets other than traps are known by name alone."""
    family = family_of(gear)
    named = (name for name, words in _ELECTROFISHING.items() if re.search(words, gear, re.I))
    return f"{next(named, '')} {family}".strip() if family == "electrofishing" else family


def survey_measures(context: Context) -> dict[Likeness, Estimate]:
    """The latest survey of each gear and season, with the main one first."""
    species, found = context.population.species, {}
    if species and context.population.length_kind == species.categories_length_kind:
        # The published lengths, whatever the study's own, so that every office's are the same.
        sizes = species.categories("metric")
        for gear, season, year in _surveys(context, sizes["stock"]) if sizes else ():
            for name, each in _of_survey(context, sizes, gear, season, year):
                likeness = Likeness(name, gear, season, each.unit, sizes["stock"])
                found[likeness] = replace(each, within={"year": year} if year else {})
    return found


def measures(context: Context) -> dict[Likeness, Estimate]:
    """Those of the surveys, and then growth."""
    found = dict(context.need(survey_measures))
    fitted = context.maybe(likeliest) if _aged(context.population.fish) >= _FEWEST_AGED else None
    if fitted and fitted[0].seen.aged >= _FEWEST_AGED and not check_fit(*fitted).failed:
        (model, mode), at = fitted, AT["log_length"]
        length = Estimate("length", float(np.exp(mode.values[at])), unit="mm", n=model.seen.aged)
        se = length.estimate * float(np.sqrt(mode.covariance[at, at]))
        found[Likeness("growth", "", "", "mm", model.prior.middle_age)] = length.with_se(se)
    return found


def _aged(fish: Fish) -> float:
    return float(fish.count[~np.isnan(fish.age)].sum())


def _classes(gears: np.ndarray) -> np.ndarray:
    names, which = np.unique(gears, return_inverse=True)
    return np.array([gear_class(str(each)) for each in names], dtype=np.str_)[which]


def _seasons(fish: Fish) -> np.ndarray:
    day = fish.day_of_year
    return _SEASONS[np.where(np.isnan(day), -1, np.digitize(day, _SEASON_STARTS))]


def _catch(context: Context) -> Fish:
    """The catch, less any table of aged fish, which were perhaps chosen by their length."""
    fish = context.population.fish
    fish = fish.take(fish.in_catch & ~np.isin(fish.table, fish.table[fish.is_mean]))
    tables = np.unique(fish.table)
    own = (fish.take(fish.table == each) for each in tables)
    aged = np.array([_aged(each) > 0.9 * each.count.sum() for each in own], dtype=bool)
    return fish.take(np.isin(fish.table, tables[~aged]))


def _surveys(context: Context, stock: float) -> list[tuple[str, str, str]]:
    fish = context.need(_catch)
    fish = fish.take(fish.measured & at_least(fish.length, stock))
    gears, seasons, years = _classes(fish.text("gear")), _seasons(fish), fish.text("year")
    main, found = context.settings.model.main_gear, []
    for gear, season in set(zip(gears.tolist(), seasons.tolist(), strict=True)):
        rows = (gears == gear) & (seasons == season)
        other = bool(main) and gear != gear_class(main or "")
        found.append((other, -fish.count[rows].sum(), gear, season, max(years[rows].tolist())))
    return [(gear, season, year) for *_, gear, season, year in sorted(found)[:_MOST_SURVEYS]]


def _of_survey(
    context: Context, sizes: Mapping[str, float], gear: str, season: str, year: str
) -> Iterator[tuple[str, Estimate]]:
    def in_year(fish: Fish) -> Bools:
        return np.asarray((_classes(fish.text("gear")) == gear) & (fish.text("year") == year))

    fish, stock = context.need(_catch), sizes["stock"]
    fish = fish.take(in_year(fish))
    now = _seasons(fish) == season
    # A sample has no date of its own, so an empty one cannot be put in one of two seasons.
    if fish.count[now & fish.measured].sum() >= 0.9 * fish.count.sum() and can_cut(fish, stock):
        yield from _catch_rate(fish, context.population.samples, stock, gear, year)
    fish = fish.take(now & fish.measured)
    for name, category in (("psd", "quality"), ("psd_p", "preferred")):
        if category in sizes and can_cut(fish, stock, sizes[category]) and not are_shares(fish):
            x = size_ratio(fish.length, fish.count, stock, sizes[category], fish.sample)
            if x.stock >= _FEWEST_STOCK:
                yield name, Estimate(name, x.percent, "", "", x.se, x.lower, x.upper, "%", x.stock)
    if weights := context.maybe(relative_weights):
        rows, length = (
            in_year(weights.fish) & (_seasons(weights.fish) == season),
            weights.fish.length,
        )
        for low, high in (("stock", "quality"), ("quality", "preferred")):
            if high in sizes:
                between = at_least(length, sizes[low]) & ~at_least(length, sizes[high])
                if (mean := weights.mean(rows & between)) and mean.n >= _FEWEST_WEIGHED:
                    yield f"wr_{low}", mean


def _catch_rate(
    fish: Fish, samples: Samples, stock: float, gear: str, year: str
) -> Iterator[tuple[str, Estimate]]:
    rows = (_classes(samples.gear) == gear) & (samples.year == year) & (samples.effort > 0)
    used, units = np.append(rows, False)[fish.sample], set(samples.effort_unit[rows].tolist())
    if len(units) != 1 or not used.any() or "sample_count" in fish.numbers:
        return
    unit, effort = units.pop(), samples.effort[rows]
    if unit == "h" and np.median(effort) >= PASSIVE_HOURS:
        unit, effort = "24h", effort / 24
    large = fish.take(used & fish.measured & at_least(fish.length, stock))
    catch = np.bincount(large.sample, large.count, rows.size)[rows].astype(float)
    rate = mean_catch_rate(catch[None], effort)
    each = Estimate("cpue", float(rate.mean[0]), unit=f"fish/{unit}", n=rate.samples)
    if rate.samples > 1:
        each = each.with_se(float(rate.se[0]), rate.samples - 1, floor=0)
    yield "cpue_stock", each
