"""The fit as a finding: its estimates, and the data beside what the model makes of them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from fishlimits.assessment.context import Context
from fishlimits.assessment.fish.length_categories import categories
from fishlimits.assessment.model.fishery import current_fishery
from fishlimits.assessment.model.fitting import Basis, Fitted, fitted
from fishlimits.assessment.model.priors import ageing_structure, usual_life
from fishlimits.core.arrays import Floats, ratio
from fishlimits.core.estimates import Estimate
from fishlimits.core.findings import Finding
from fishlimits.core.notices import Notice
from fishlimits.core.wording import notice, phrase
from fishlimits.model.checks import Checks
from fishlimits.model.diagnostics import Curve, Diagnostics, diagnostics
from fishlimits.model.fit import Fit
from fishlimits.model.observations import LengthClasses

SOURCES = (
    "Lorenzen, K. 2000. Allometry of natural mortality as a basis for assessing optimal release "
    "size in fish-stocking programmes. Canadian Journal of Fisheries and Aquatic Sciences "
    "57:2374–2381.",
    "Methot, R. D., and C. R. Wetzel. 2013. Stock Synthesis: a biological and statistical "
    "framework for fish stock assessment and fishery management. Fisheries Research 142:86–99.",
)
_MILLAR = (
    "Millar, R. B., and R. Holst. 1997. Estimation of gillnet and hook selectivity using "
    "log-linear models. ICES Journal of Marine Science 54:471–477."
)
# In the prior's SDs.
_UNLIKE = 3.0
_ENOUGH_YEARS = 3
# What the draws leave out of a mean length at age, as a CV: real means stray from any smooth curve.
_OFF_THE_CURVE = 0.03
# Growth read from lengths leans on selectivity, so the prior's SD stands until fish are aged.
_HALVED_BY = 3


@dataclass(frozen=True, kw_only=True, eq=False)
class FitFinding(Finding):
    """``gear`` is the main gear, which has ``large`` fish of stock length in the fit.

    ``waters`` others gave the prior; with none it is the species'. ``failures`` are the tests of
    the fit that it fails.
    """

    topic: ClassVar[str] = "Fitted model"

    gear: str
    years: tuple[int, ...]
    large: float
    aged: float
    basis: Basis
    waters: int
    checks: Checks
    failures: tuple[Notice, ...]
    diagnostics: Diagnostics

    @property
    def catch_years(self) -> list[int]:
        """Those of the main gear's catches. Aged fish alone were perhaps chosen by length."""
        return [each.year for each in self.diagnostics.catches if each.gear == self.gear]


def fit(context: Context) -> FitFinding:
    """Growth, mortality and selectivity from one likelihood."""
    found = context.need(fitted)
    seen, whole = found.data.seen, found.fit.few
    shown, waters = diagnostics(whole), found.borrowed.waters if found.borrowed else 0
    return FitFinding(
        estimates=(
            *_parameters(context, found),
            *_by_survey(context, whole),
            *_long_run(context),
            *_lengths_at_age(context, shown.length_at_age),
            *_tests(found.checks),
            Estimate("reference_waters", waters, "fitted", found.basis),
        ),
        method=_method(context, found),
        sources=(*SOURCES, *[_MILLAR] * any(each.source == "mesh" for each in seen.gears)),
        rows_used=len(context.population.fish),
        notices=(*found.cautions, *fit_notices(context)),
        gear=seen.gears[0].name,
        years=tuple(sorted({each.year for each in seen.occasions} - {0})),
        large=seen.large,
        aged=seen.aged,
        basis=found.basis,
        waters=waters,
        checks=found.checks,
        failures=found.failures,
        diagnostics=shown,
    )


def fit_notices(context: Context) -> Iterator[Notice]:
    """What the fit chose or assumed, and where the water is unlike its prior."""
    found = context.need(fitted)
    yield _rests_on(found)
    main, *others = (each.name for each in found.data.seen.gears)
    known = sorted(set(context.population.fish.text("gear").tolist()) - {""})
    for gear in context.settings.model.selectivity if known else ():
        if gear.casefold() not in map(str.casefold, known):
            yield notice("unknown_gear", gear=gear, known=known)
    if main and any(others):
        yield notice("main_gear", gear=main, others=filter(None, others))
    if left_out := found.data.surveys.left_out_years:
        yield notice("older_surveys", n=len(left_out), last=max(left_out))
    if context.settings.regulation is None:
        yield notice("no_regulation.fit")
    names = part_names()
    if context.borrowed and not found.borrowed:
        yield notice("unlike_reference.alone")
    elif parts := [names[x] for x, off in found.checks.from_prior.items() if abs(off) > _UNLIKE]:
        if found.borrowed:
            yield notice("unlike_reference.waters", parts=parts)
        else:
            yield notice("unlike_reference.species", parts=parts)


def _rests_on(found: Fitted) -> Notice:
    """Where the answer comes from, and the first kind of data that it lacks."""
    seen, borrowed = found.data.seen, found.borrowed
    aged, large = round(seen.aged), round(seen.large)
    source = phrase("other_waters", n=borrowed.waters) if borrowed else phrase("usual_life")
    if borrowed and borrowed.with_ages < borrowed.waters:
        source = phrase("other_waters_some_aged", n=borrowed.waters, aged=borrowed.with_ages)
    if found.basis == "mostly borrowed":
        work = phrase("measure_and_age")
        return notice("rests_on.borrowed", source=source, large=large, aged=aged, fieldwork=work)
    if found.basis == "own lengths":
        work = phrase("age_fish")
        return notice("rests_on.own_lengths", source=source, aged=aged, fieldwork=work)
    years = len({each.year for each in seen.occasions if each.catches})
    work = phrase("survey_again" if years < _ENOUGH_YEARS or seen.rates else "measure_harvest")
    return notice("rests_on.own_ages", aged=aged, fieldwork=work)


def part_names() -> Mapping[str, str]:
    """The parts of the model that its checks speak of, in words."""
    return {
        "growth": phrase("part_growth"),
        "m": phrase("part_m"),
        "f": phrase("part_f"),
        "selectivity": phrase("part_selectivity"),
    }


def size_ratios(
    context: Context, classes: LengthClasses, fish: Floats
) -> Iterator[tuple[str, Floats]]:
    """PSD and PSD-P of counts by draw and length class, where the species has their lengths."""
    lengths = context.need(categories).lengths
    for quantity, name in (("psd", "quality"), ("psd_p", "preferred")):
        if {"stock", name} <= lengths.keys():
            over, stock = (fish @ classes.share(lengths[each]) for each in (name, "stock"))
            yield quantity, 100 * ratio(over, stock)


def survey_of(year: int, gear: str) -> dict[str, str]:
    """The part of a population that one survey describes."""
    return {"year": str(year or ""), "gear": gear}


def _parameters(context: Context, found: Fitted) -> Iterator[Estimate]:
    fishery, stock = context.need(current_fishery).fishery, found.fit.stock
    sd = found.fit.variation_draws("recruitment", context.stream("recruitment"))
    values = {
        "linf": (stock.linf, "mm"),
        "k": (stock.k, "1/yr"),
        "t0": (stock.t0, "yr"),
        "m": (fishery.stock.m, "1/yr"),
        "f": (fishery.f, "1/yr"),
        "z": (fishery.z, "1/yr"),
        "u": (fishery.u, ""),
        "recruitment_cv": (100 * np.sqrt(np.expm1(sd**2)), "%"),
        "smallest_kept": (stock.smallest_kept, "mm"),
    }
    return (Estimate.of(name, draws, "fitted", unit=unit) for name, (draws, unit) in values.items())


def _by_survey(context: Context, whole: Fit) -> Iterator[Estimate]:
    seen = whole.model.seen
    for (year, gear), numbers in seen.surveys.items():
        fish = np.sum([whole.expected[each] for each in numbers], axis=0)
        within = survey_of(year, seen.gears[gear].name)
        for quantity, draws in size_ratios(context, seen.classes, fish):
            yield replace(Estimate.of(quantity, draws, "fitted", unit="%"), within=within)


def _long_run(context: Context) -> Iterator[Estimate]:
    fishery, lengths = context.need(current_fishery).fishery, context.need(categories).lengths
    for quantity, name in (("long_run_psd", "quality"), ("long_run_psd_p", "preferred")):
        if {"stock", name} <= lengths.keys():
            draws = fishery.today.size_ratio(lengths[name], lengths["stock"])
            yield Estimate.of(quantity, draws, "fitted", unit="%")


def _lengths_at_age(context: Context, curve: Curve) -> Iterator[Estimate]:
    oldest = max(usual_life(context).life_span, np.nanmax(context.population.fish.age, initial=0))
    model = context.need(fitted).fit.model
    unsettled = model.prior.of("log_length")[1] / (1 + model.seen.aged / _HALVED_BY)
    cv = math.hypot(_OFF_THE_CURVE, unsettled)
    ends = np.log(np.maximum([curve.lower, curve.upper], 1) / np.maximum(curve.estimate, 1))
    below, above = np.exp(np.hypot(ends, 1.96 * cv))
    limits = curve.estimate / below, curve.estimate * above
    errors = np.hypot(curve.se, cv * curve.estimate)
    for age, *values in zip(curve.x, curve.estimate, errors, *limits, strict=True):
        estimate, se, lower, upper = map(float, values)
        if age <= math.ceil(oldest) and not math.isnan(estimate):
            yield Estimate("length_at_age", estimate, "fitted", f"{age:g}", se, lower, upper, "mm")


def _tests(checks: Checks) -> Iterator[Estimate]:
    yield Estimate("converged", float(checks.converged), "fitted")
    yield from (Estimate("misfit", x, "fitted", name) for name, x in checks.misfit.items())
    for name, share in checks.from_data.items():
        yield Estimate("from_data", 100 * share, "fitted", name, unit="%")


def _method(context: Context, found: Fitted) -> str:
    structure = ageing_structure(context)
    readers = "an unknown structure" if structure == "unknown" else f"{structure}s"
    prior = "other waters'" if found.borrowed else "the species' usual"
    return (
        "One age- and length-structured model was fitted to the lengths of each survey, to ages "
        "given length, and to any exploitation or creel lengths. Fish keep their rank in growth, "
        "year classes vary, anglers take the sizes that the rules of each year allowed, and each "
        f"gear has its own selectivity. Ageing error was that of {readers}, and the priors were "
        f"{prior} growth and mortality. M is that of fish 1.5 times stock length, and F that of "
        f"legal fish. Limits come from up to {len(found.fit.values) - 1:,} draws of the posterior."
    )
