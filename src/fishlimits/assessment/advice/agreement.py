"""The advice beside the verdicts: neither may be sure of what the other denies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fishlimits.assessment.advice.choice import LIKELY, Decision, Trial, over_draws
from fishlimits.assessment.advice.goals import Goal
from fishlimits.assessment.advice.population_goals import population_goals
from fishlimits.assessment.caps.finding import CapResult
from fishlimits.assessment.caps.long_run_caps import long_run_caps
from fishlimits.assessment.caps.mortality_caps import caps
from fishlimits.assessment.context import Context
from fishlimits.assessment.model.fishery import current_fishery
from fishlimits.caps.verdicts import SURE, VERY_SURE
from fishlimits.core.intervals import Z95
from fishlimits.core.notices import Notice
from fishlimits.core.wording import notice

# Surveys pass or miss an objective clearly if by so many points of a size ratio, or if by so
# many of the model's standard errors.
_CLEAR_POINTS, _CLEAR_ERRORS = 10.0, Z95
_IS_MET = {"within": True, "exceeded": False, "unreachable": False}


@dataclass(frozen=True, eq=False)
class Agreed:
    """``trial`` has the probability that a change needs, which is raised if one is held back."""

    trial: Trial
    decision: Decision
    notices: tuple[Notice, ...] = ()


def verdicts_on_goals(context: Context) -> tuple[CapResult, ...]:
    """Those on the objectives and, where there are surveys, on any size that is required."""
    found = context.maybe(caps) if context.settings.objectives else None
    results = found.results if found else ()
    judged, goals = {x.objective for x in results}, context.need(population_goals).criteria.goals
    required = [x.objective for x in goals if x.objective and x.objective not in judged]
    if required and context.need(current_fishery).fitted:
        results += long_run_caps(context, required).results
    return results


def agree(trial: Trial, verdicts: Sequence[CapResult], rough: bool) -> Agreed:
    """Hold back an answer that goes against a verdict, or against what the surveys clearly show.

    Where few or no fish were aged (``rough``), the surveys stand.
    """
    results = {each.objective: each for each in verdicts}
    asked, decision = trial.criteria, trial.decision
    p_meet = {goal: float(over_draws(trial.meets(goal)[0])) for goal in asked.goals}
    own = {goal: results[goal.objective] for goal in asked.goals if goal.objective in results}
    met = {goal: _is_met(trial, goal, each, rough) for goal, each in own.items()}
    failing = [goal for goal in asked.goals if p_meet[goal] < SURE]
    if decision.answer != "change":
        if held := tuple(_held(own[x]) for x in own if met[x] == (p_meet[x] < LIKELY)):
            return Agreed(trial, replace(decision, answer="cannot tell"), held)
        return Agreed(trial, decision)
    doubts = [x for goal in own if rough and (x := _doubt_of_growth(trial, goal, own[goal]))][:1]
    # Goals that are each met surely enough may not be so together, but every verdict is within.
    if not doubts and (asked.sought or not all(map(met.get, failing))):
        against = _reservations(trial, [own[x] for x in own if p_meet[x] < LIKELY])
        return Agreed(trial, decision, tuple(against))
    trial = replace(trial, criteria=replace(asked, sure=max(asked.sure, VERY_SURE)))
    margin = min(trial.decision.margin, VERY_SURE - 1)
    unsure = Decision("cannot tell", decision.challenger, 1 - decision.sure, margin)
    return Agreed(trial, unsure, tuple(doubts or (_held(own[goal]) for goal in failing)))


def _doubt_of_growth(trial: Trial, goal: Goal, result: CapResult) -> Notice | None:
    """Where the surveys miss a size, and the change counts on growth that no ages have shown."""
    new, levels, seen = trial.decision.advised, trial.values[goal.measure][:, 0], result.surveyed
    if not seen < goal.least:
        return None
    likely = over_draws(trial.meets(goal)[new]) >= LIKELY
    if levels[new] <= levels[0]:
        return _held(result) if likely else None
    far_under = seen < goal.least / 2 or (result.sustained and seen < result.sustained.lower)
    if likely and not far_under:
        return None
    return notice("perhaps_stunted", objective=result.objective, seen=seen, unit=_unit(result))


def _is_met(trial: Trial, goal: Goal, result: CapResult, rough: bool) -> bool | None:
    """What the verdict says, or else the surveys; None if neither is clear."""
    gap, error = result.surveyed - goal.least, np.nan_to_num(trial.values[goal.measure][0]).std()
    least = min(_CLEAR_ERRORS * error, _CLEAR_POINTS if goal.measure.is_ratio else np.inf)
    clear = abs(gap) >= least * (not rough)
    return _IS_MET.get(result.judgement.verdict, bool(gap >= 0) if clear else None)


def _held(result: CapResult) -> Notice:
    objective, seen = result.objective, result.surveyed
    if np.isnan(seen):
        return notice("simulation_disagrees", objective=objective, verdict=result.judgement.verdict)
    return notice("surveys_disagree", objective=objective, seen=seen, unit=_unit(result))


def _unit(result: CapResult) -> str:
    return "" if result.objective.is_ratio else result.objective.unit


def _reservations(trial: Trial, results: list[CapResult]) -> Iterator[Notice]:
    """What a reader would hold against a change."""
    decision = trial.decision
    if decision.sure <= LIKELY and trial.p_meet[decision.advised] >= trial.p_meet[0]:
        yield notice("precaution", probability=decision.sure)
    if (p_meet := float(trial.p_meet[decision.advised])) < LIKELY:
        yield notice("long_shot", probability=p_meet)
    for each in results:
        if each.surveyed >= each.objective.value:
            yield notice(
                "surveys_disagree.change",
                objective=each.objective,
                seen=each.surveyed,
                unit=_unit(each),
            )
