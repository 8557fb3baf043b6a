"""Verdicts from the long run of today's fishery, in which only legal fish bear the fishing."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from fishlimits.assessment.caps.cap_draws import harvest, harvest_under
from fishlimits.assessment.caps.finding import (
    CapResult,
    CapsFinding,
    cap_rows,
    objectives_of,
    unjudged,
)
from fishlimits.assessment.context import Context
from fishlimits.assessment.fish.length_categories import categories
from fishlimits.assessment.model.fishery import CurrentFishery, current_fishery
from fishlimits.assessment.model.fit import fit_notices
from fishlimits.caps.long_run import Efforts, SizeIndex
from fishlimits.caps.objectives import Objective
from fishlimits.caps.verdicts import SURE, VERY_SURE, annual_percent, density, judge_long_run
from fishlimits.core.arrays import Floats
from fishlimits.core.estimates import Estimate
from fishlimits.core.notices import NotEstimable
from fishlimits.core.sources import CHURCHILL, MIRANDA
from fishlimits.core.wording import not_estimable, notice, phrase, sentences
from fishlimits.model.long_run import Fishery
from fishlimits.simulation.regulations import Regulation

_FOR_EVER = 200.0


def size_index(context: Context, objective: Objective, rule: Regulation) -> SizeIndex:
    """What an objective measures under a rule. A mean size is of the fish that may be kept."""
    if objective.is_ratio:
        stock, target = context.need(categories).span(objective)
        return SizeIndex(objective, ((stock, math.inf),), max(target, stock))
    if objective.kind == "mean-weight" and not context.need(current_fishery).weighed:
        raise not_estimable("no_weights.objective", objective=objective)
    return SizeIndex(objective, harvest_under(context, rule).ranges)


def efforts(context: Context) -> Efforts:
    """Today's rule at each rate of fishing. Typed fish are as the papers have them: all alike."""
    now = context.need(current_fishery)
    fishery = now.fishery
    if not now.fitted:
        stock, span = fishery.stock, context.settings.caps.lifespan or _FOR_EVER
        fishery = replace(fishery, stock=replace(stock, length_cv=0 * stock.f, life_span=span))
    return Efforts(fishery)


def long_run_caps(context: Context, objectives: Sequence[Objective] = ()) -> CapsFinding:
    """The cap on the mortality of legal fish, and the verdict, for these or the study's own."""
    now = context.need(current_fishery)
    if now.flaws:
        return unjudged(context, now.flaws)
    fishery, method = context.need(efforts).fishery, "fitted" if now.fitted else "given_m"
    other, rough = _other_view(now), bool(now.fitted and now.fitted.basis != "own ages")
    surveys = None
    if now.fitted and fishery.sampling:
        surveys = replace(fishery.take(slice(1)).today, seen=now.fitted.fit.surveyed()[None])
    # Without ages, a passing year class cannot be told from stunting, so the surveys stand.
    overrule = math.inf if rough else VERY_SURE
    results, notices = [], list(fit_notices(context) if now.fitted else ())

    @cache
    def views(index: SizeIndex) -> dict[str, Floats]:
        runs = {"sustained": fishery.today, "sustained_unfished": context.need(efforts).runs[0]}
        if other:
            runs[f"sustained_{'survey' if other.sampling else 'population'}"] = other.today
        return {name: index.of(run) for name, run in runs.items()}

    for objective in objectives or context.need(objectives_of):
        try:
            index = size_index(context, objective, fishery.rule)
        except NotEstimable as error:
            notices += error.as_level("warning")
            results.append(CapResult(objective, reason=error.notices[0].message))
            continue
        cap = context.need(efforts).cap(index)
        sustained, unfished, *beside = (
            Estimate.of(name, draws, method, objective.text, objective.unit)
            for name, draws in views(index.measure).items()
        )
        seen = float(index.of(surveys)[0]) if surveys else math.nan
        seen_met = None if math.isnan(seen) else seen >= objective.value
        results.append(
            CapResult(
                objective,
                judge_long_run(fishery.z, cap, seen_met, overrule),
                surveyed=seen,
                caps=cap_rows(cap, method, objective),
                sustained=sustained,
                spread=density(annual_percent(cap)) if context.settings.objectives else None,
                unfished=unfished,
                other_view=next(iter(beside), None),
            )
        )
    kept, a = context.maybe(harvest), annual_percent(fishery.z)
    notices += [notice("no_errors")] * any(
        x.caps and math.isnan(x.judgement.chance) for x in results
    )
    sizes = any(each.caps and not each.objective.is_ratio for each in results)
    return CapsFinding(
        estimates=tuple(row for each in results for row in each.rows()),
        method=_method(fishery, kept.smallest if kept and sizes else None),
        sources=(MIRANDA, CHURCHILL),
        rows_used=len(context.population.fish),
        notices=tuple(notices),
        results=tuple(results),
        is_ladder=not context.settings.objectives,
        z=Estimate.of("z", fishery.z, method, unit="1/yr"),
        a=Estimate.of("a", a, method, unit="%"),
        spread=density(a),
        rough=rough,
        linf=float(fishery.stock.linf[0]),
        k=float(fishery.stock.k[0]),
        smallest=kept.smallest if kept else math.nan,
        long_run=True,
        gear=now.fitted.data.seen.gears[0].name if now.fitted and fishery.sampling else None,
    )


def _other_view(now: CurrentFishery) -> Fishery | None:
    if not now.fitted:
        return None
    sampling = None if now.fishery.sampling else now.fitted.fit.sampling()
    return replace(now.fishery, sampling=sampling)


def _method(fishery: Fishery, smallest: float | None) -> str:
    view = "as the main gear shows them" if fishery.sampling else "as they are in the water"
    return sentences(
        "A cap is the greatest total mortality of legal fish at which the objective is met in the "
        f"long run under today's rule, with sizes {view}. Other fish die of natural causes and "
        "after release.",
        phrase("method_mean_sizes", smallest=smallest) if smallest else "",
        "Each draw has its own cap. The verdict is exceeded when mortality "
        f"is over it in {SURE:.0%} of draws, and unreachable when so many fail with no fishing. It "
        f"is within when {SURE:.0%} are under it and the estimate is 5 points or more under, and "
        "watch otherwise. A verdict against what the surveys themselves show needs aged fish and "
        f"{VERY_SURE:.0%} of the draws.",
    )
