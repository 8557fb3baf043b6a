"""Keep, change or cannot tell yet: today's rule against the others, on the verdict's own draws."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fishlimits.assessment.advice.agreement import Agreed, agree, verdicts_on_goals
from fishlimits.assessment.advice.anglers import HABITS, fishery_to_change, is_exact, unknown_habits
from fishlimits.assessment.advice.candidates import candidates
from fishlimits.assessment.advice.cautions import (
    cautions,
    is_rough,
    ranking_notices,
)
from fishlimits.assessment.advice.choice import (
    LIKELY,
    Decision,
    Trial,
    measured,
    over_draws,
    percent_of_today,
    try_rules,
)
from fishlimits.assessment.advice.detection import monitoring
from fishlimits.assessment.advice.finding import Option, RankingFinding, Reason
from fishlimits.assessment.advice.goals import HARVEST, Measure
from fishlimits.assessment.advice.method import how_chosen, method_of, sources_of
from fishlimits.assessment.advice.population_goals import population_goals
from fishlimits.assessment.advice.risks import RELEASE_OF_BASS, crowded
from fishlimits.assessment.context import Context
from fishlimits.assessment.model.fishery import current_fishery
from fishlimits.caps.verdicts import SURE
from fishlimits.core.arrays import Floats
from fishlimits.core.estimates import Estimate
from fishlimits.core.intervals import TAIL
from fishlimits.core.wording import not_estimable, sentences
from fishlimits.model.fit import FEW_DRAWS
from fishlimits.simulation.regulations import Regulation, parse_regulation

_RELEASE = parse_regulation("release")
_BLACK_BASSES = ("Largemouth Bass", "Smallmouth Bass", "Spotted Bass")
# Ending all harvest must add this percentage to the large fish for a limit to be worth having.
_WORTH_HAVING = 10.0
# A greater gain, or upper limit of one, says only that today has next to none of those fish.
MOST_GAIN, _MOST_LIMIT = 300.0, 900.0


def is_wanted(context: Context) -> bool:
    """Whether the user asked for a comparison, and so should hear why if there is none."""
    settings = context.settings
    return bool(settings.candidates or settings.ranking.require or settings.ranking.maximize)


def ranking(context: Context) -> RankingFinding:
    """Compare the rules, and advise on them."""
    now, fishery, asked = (
        context.need(current_fishery),
        context.need(fishery_to_change),
        context.need(population_goals),
    )
    found, weak = context.need(candidates), context.need(cautions)
    if weak and not asked.stated:
        raise not_estimable("too_weak_to_rank", why=weak[0])
    rules = found.rules[:1] if weak else found.rules
    whole = _tried(context, (*rules, _RELEASE))
    trial = Trial(asked.criteria, {name: rows[:-1] for name, rows in whole.values.items()})
    *options, ceiling = _options(whole, (*rules, _RELEASE), "simulated", trial)
    blocked = [
        goal
        for at, goal in enumerate(asked.criteria.goals)
        if goal.measure.is_of_stock
        and max(each.p_goals[at] for each in (*options, ceiling)) <= 1 - SURE
    ]
    unsure = Decision("cannot tell", 0, math.nan, -1.0)
    verdicts, rough = () if weak else verdicts_on_goals(context), is_rough(context)
    agreed = Agreed(trial, unsure) if weak else agree(trial, verdicts, rough)
    decision, crowding = agreed.decision, context.settings.ranking.density_growth
    if blocked and not (weak or agreed.notices) and decision.answer != "change":
        decision = replace(decision, answer="keep")
    slowed: list[Option] = []
    if crowding and not weak:
        runs = (crowded(fishery, each, crowding) for each in rules)
        other = try_rules(runs, asked.criteria, asked.shown)
        slowed = _options(other, rules, "density_growth", other)
    goals = agreed.trial.criteria
    finding = RankingFinding(
        estimates=(),
        method=sentences(method_of(context), partial(how_chosen, goals) if asked.stated else ""),
        sources=sources_of(context),
        rows_used=len(context.population.fish),
        notices=(*now.notices, *found.notices, *agreed.notices, *ranking_notices(context)),
        decision=decision,
        reason="no goals",
        measures=asked.shown,
        size=asked.size,
        large=asked.large,
        options=tuple(options),
        unjudged=found.unjudged,
        ceiling=ceiling,
        blocked=next(iter(blocked), None),
        cautions=weak,
        remedy=now.flaws[0].fix if now.flaws else "",
        asked=asked.stated,
        rough=rough,
        verdicts=verdicts,
        exact=is_exact(context),
        measured=now.measured,
        source=now.source,
        rule_given=context.settings.regulation is not None,
        over_cap=any(each.code == "simulation_disagrees" for each in agreed.notices),
        reservations=agreed.notices,
        habits=_habits(context),
        crowding=crowding,
        crowded=tuple(slowed),
        fishery=fishery.take(slice(None)),
        monitoring=context.need(monitoring),
        places=found.places,
        trial=Trial(goals, {each: trial.values[each] for each in goals.measures}),
    )
    return replace(finding, reason=_reason(finding), estimates=tuple(_rows(finding)))


def _tried(context: Context, rules: Sequence[Regulation]) -> Trial:
    fishery, asked = context.need(fishery_to_change), context.need(population_goals)
    # A ratio's limits must be those that its verdict shows, and harvest comes free with yield.
    in_full = [each for each in asked.shown if each.is_ratio or each == HARVEST]
    runs = (fishery.today if each == fishery.rule else fishery.under(each) for each in rules)
    values = dict(try_rules(runs, asked.criteria, in_full).values)
    if rest := [each for each in asked.shown if each not in values]:
        values |= measured(map(fishery.take(slice(FEW_DRAWS + 1)).under, rules), rest)
    return Trial(asked.criteria, values)


def _habits(context: Context) -> dict[str, tuple[float, float]]:
    species, ranges = context.population.species, dict(HABITS)
    # Release so nearly complete would not square with a harvest that is known.
    if (
        species
        and species.name in _BLACK_BASSES
        and context.need(current_fishery).source == "m_estimators"
    ):
        ranges["voluntary_release"] = RELEASE_OF_BASS
    return {name: ranges[name] for name in unknown_habits(context)}


def _reason(finding: RankingFinding) -> Reason:
    gain, p_meet = finding.ceiling.changes[finding.large], finding.options[0].p_meet
    if finding.cautions or not finding.asked:
        return "weak data" if finding.cautions else "no goals"
    if finding.answer != "keep":
        return "falls short" if finding.answer == "change" else "too close"
    if finding.blocked:
        return "out of reach"
    if np.fmax(gain.estimate, gain.upper) < _WORTH_HAVING and p_meet >= LIKELY:
        return "too light"
    return "meets" if p_meet >= SURE else "not worth it"


def summaries(
    draws: Floats, quantity: str, method: str, labels: Sequence[str], unit: str
) -> list[Estimate]:
    """For each row, its first element with the central 95% of the others that are not NaN."""
    ordered = np.sort(draws[:, 1:], axis=1)
    found = []
    for label, first, row, known in zip(
        labels, draws[:, 0].tolist(), ordered, (~np.isnan(ordered)).sum(axis=1), strict=True
    ):
        rank = max(math.floor(TAIL * (known + 1)) - 1, 0)
        varies = known and row[known - 1] > row[0] + 1e-9
        limits = (float(row[rank]), float(row[known - 1 - rank])) if varies else (math.nan,) * 2
        found.append(Estimate(quantity, first, method, label, math.nan, *limits, unit))
    return found


def _changes(rows: Floats, measure: Measure, method: str, labels: Sequence[str]) -> list[Estimate]:
    percent = (rows if measure.is_amount else percent_of_today(rows)) - 100
    return [
        Estimate(each.quantity, math.nan, method, each.label, unit="%")
        if each.estimate > MOST_GAIN or each.upper > _MOST_LIMIT
        else each
        for each in summaries(percent, measure.quantity, method, labels, "%")
    ]


def _options(
    trial: Trial, rules: Sequence[Regulation], method: str, contest: Trial
) -> list[Option]:
    labels, named = [each.label for each in rules], trial.criteria.measures
    levels = {
        each: summaries(rows, each.quantity, method, labels, each.unit)
        for each, rows in trial.values.items()
        if not each.is_amount
    }
    changes = {
        each: _changes(rows, each, method, labels)
        for each, rows in trial.values.items()
        if each.is_amount or each in named
    }
    p_goals = [over_draws(trial.meets(goal)) for goal in trial.criteria.goals]
    p_best, loss = np.append(contest.p_best, 0), np.append(over_draws(contest.loss), np.nan)
    return [
        Option(
            rule,
            {each: rows[at] for each, rows in levels.items()},
            {each: rows[at] for each, rows in changes.items()},
            tuple(float(each[at]) for each in p_goals),
            float(trial.p_meet[at]),
            float(p_best[at]),
            float(loss[at]),
        )
        for at, rule in enumerate(rules)
    ]


def _rows(finding: RankingFinding) -> Iterator[Estimate]:
    for at, rule in enumerate((*(each.rule for each in finding.options), *finding.unjudged)):
        yield Estimate("recommended", float(at == finding.chosen), "simulated", rule.label)
    if not finding.is_firm:
        return
    fishery = finding.fishery
    for name, draws in (("simulated_f", fishery.f), ("simulated_m", fishery.stock.m)):
        yield from summaries(draws[None], name, "simulated", [""], "1/yr")
    for options, way in ((finding.options, "simulated"), (finding.crowded, "density_growth")):
        for at, option in enumerate(options):
            if finding.criteria.goals:
                yield Estimate("p_meet", option.p_meet, way, option.rule.label)
            if finding.asked:
                yield Estimate("p_best", option.p_best, way, option.rule.label)
                yield Estimate("expected_loss", option.loss, way, option.rule.label)
            yield from (option.shown(m) for m in finding.measures if at or not m.is_amount)
