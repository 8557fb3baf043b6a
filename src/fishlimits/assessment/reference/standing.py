"""How a water compares: its place among other waters, and against the AFS standards."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import ClassVar

import numpy as np

from fishlimits.assessment.context import Context
from fishlimits.assessment.reference.measures import Likeness, measures
from fishlimits.core.estimates import Estimate
from fishlimits.core.findings import Finding
from fishlimits.core.wording import not_estimable, notice
from fishlimits.species import afs_standards
from fishlimits.species.afs_standards import NORTH_AMERICA, PERCENTILES, Summary, afs_summaries
from fishlimits.species.table import Species, SpeciesTable, habitat_by_name

_FEWEST_PEERS = 5
_LAKES = ("large-lake", "small-lake")
_AFS_UNITS = {"electrofishing": "fish/h", "gill net": "fish/net-night"}


@dataclass(frozen=True)
class Yardstick:
    """Other waters, or with an ``area`` the AFS's surveys of one ``water_type``.

    ``percentile`` is the share of them that lie below this water; NaN if only a mean is known.
    """

    summary: Summary
    percentile: float
    area: str = ""
    water_type: str = ""


@dataclass(frozen=True)
class Standing:
    """One measure of this water, and what it can be set against."""

    likeness: Likeness
    own: Estimate
    yardsticks: tuple[Yardstick, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class StandingFinding(Finding):
    """``afs_method`` is the standard method that the gear was taken for, if it was for any."""

    topic: ClassVar[str] = "How this water compares"

    standings: tuple[Standing, ...]
    peer_group: str
    afs_method: str


def standing(context: Context) -> StandingFinding:
    """Set the main gear's latest survey, and growth, against like surveys of other waters."""
    own = context.need(measures)
    surveys = dict.fromkeys((x.gear, x.season) for x in own if x.measure != "growth")
    growth = list(_standings(context, None, ""))
    found: list[Standing] = []
    method = ""
    for gear, season in surveys:
        method = _afs_method(context, gear, season)
        if found := list(_standings(context, (gear, season), method)):
            break
    if not (found := found + growth):
        raise not_estimable("nothing_to_compare")
    afs = any(x.area for each in found for x in each.yardsticks)
    return StandingFinding(
        estimates=tuple(row for each in found for row in _rows(each)),
        method=(
            "Each water counts once, by its latest survey with the same kind of gear in the same "
            "season. Catch per effort is of stock-length fish, in the same unit of effort, where "
            "the species was caught. Growth is the fitted length of waters with 20 aged fish. "
            "Percentiles among the AFS's surveys are read between the five that are published, "
            "and so run only from 5 to 95."
        ),
        sources=(afs_standards.SOURCE,) * afs,
        notices=(notice("no_water_type"),) * (afs and not context.settings.water.type),
        standings=tuple(found),
        peer_group=context.peer_group,
        afs_method=method * afs,
    )


def _standings(context: Context, survey: tuple[str, str] | None, method: str) -> Iterator[Standing]:
    for likeness, own in context.need(measures).items():
        if survey != (None if likeness.measure == "growth" else (likeness.gear, likeness.season)):
            continue
        others = context.peers.get(likeness, np.empty(0))
        yardsticks = list(_afs(context, likeness, own.estimate, method))
        if others.size >= _FEWEST_PEERS:
            summary = Summary(others.size, tuple(np.percentile(others, PERCENTILES).tolist()))
            below = 50 + 50 * float(np.sign(own.estimate - others).mean())
            yardsticks.insert(0, Yardstick(summary, below))
        if yardsticks:
            yield Standing(likeness, own, tuple(yardsticks))


def _afs_method(context: Context, gear: str, season: str) -> str:
    """A stream may be fished from a boat or by wading, so there the gear's name must say which."""
    names = " ".join(np.unique(context.population.fish.text("gear")))
    if gear == "electrofishing":
        if set(_water_types(context)) <= set(_LAKES):
            # A judgement: these seasons catch fewer large fish than spring does.
            return "" if season in ("summer", "autumn") else "boat electrofishing"
        return "boat electrofishing" if re.search("boat|boom", names, re.I) else ""
    if "gill" in gear and not re.search("float|shad|small", gear):
        return {"spring": "gill net spring", "summer": "gill net fall"}.get(
            season, "gill net fall" * (season == "autumn")
        )
    return "fyke net" if gear == "trap net" else gear


def _water_types(context: Context) -> tuple[str, ...]:
    if given := context.settings.water.type:
        return (given,)
    flows = habitat_by_name(context.population.group.get("water", "")) == "stream"
    return ("river", "stream") if flows else _LAKES


def _afs(context: Context, likeness: Likeness, value: float, method: str) -> Iterator[Yardstick]:
    species, units = context.population.species, (x for x in _AFS_UNITS.items() if x[0] in method)
    if not (species and method) or context.population.length_kind != "total":
        return
    if likeness.measure == "cpue_stock" and likeness.unit != next(units, ("", ""))[1]:
        return
    for water_type in _water_types(context):
        usual = _as_published(species.name, water_type in _LAKES)
        if not usual or usual.metric_categories != species.metric_categories:
            continue
        if likeness.measure.startswith("wr") and usual.standard_weight != species.standard_weight:
            continue
        for area in dict.fromkeys([context.settings.water.area or NORTH_AMERICA, NORTH_AMERICA]):
            if found := afs_summaries(species.name, method, water_type, area).get(likeness.measure):
                known = found.percentiles
                place = float(np.interp(value, known, PERCENTILES)) if known else math.nan
                yield Yardstick(found, place, area, water_type)
                if not context.settings.water.type:
                    break


@cache
def _as_published(species: str, in_lake: bool) -> Species | None:
    return SpeciesTable(habitat="lake" if in_lake else "stream").find(species)


def _rows(found: Standing) -> Iterator[Estimate]:
    likeness = found.likeness
    label = (
        f"length at age {likeness.scale:g}" if likeness.measure == "growth" else likeness.measure
    )
    yield replace(found.own, quantity="compared", method="this water", label=label, within={})
    for each in found.yardsticks:
        against = f"AFS, {each.area}, {each.water_type}" if each.area else "other waters"
        row = Estimate("percentile", each.percentile, against, label, unit="%", n=each.summary.n)
        if each.summary.percentiles:
            yield row
        middle = each.summary.percentiles[2] if each.summary.percentiles else each.summary.mean
        quantity = "median_of_others" if each.summary.percentiles else "mean_of_others"
        yield replace(row, quantity=quantity, estimate=middle, unit=likeness.unit)
