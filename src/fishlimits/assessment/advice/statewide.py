"""One rule for many waters."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fishlimits.assessment.advice.choice import LIKELY, Decision, decide, first_best, over_draws
from fishlimits.assessment.advice.finding import RankingFinding
from fishlimits.assessment.advice.goals import HARVEST, YIELD, Measure
from fishlimits.assessment.advice.ranking import summaries
from fishlimits.assessment.outcome import Outcome
from fishlimits.core.estimates import Estimate
from fishlimits.core.findings import Finding
from fishlimits.core.wording import notice
from fishlimits.simulation.regulations import Regulation

_AS_IT_IS = "today's rules"


@dataclass(frozen=True)
class SharedRule:
    """``rule`` is None for each water's own. ``meeting`` counts the waters that meet their goals.

    ``changes`` are those of the median water, and ``harmed`` counts the waters that are likely to
    meet their goals today but not under this rule. ``p_best`` is its chance of the least loss.
    """

    rule: Regulation | None
    meeting: Estimate
    changes: tuple[float, ...]
    harmed: int
    p_best: float


@dataclass(frozen=True, kw_only=True, eq=False)
class StatewideRanking(Finding):
    """``tailored`` counts the waters that would meet their goals, each under its own advice.

    That advice is to change in ``changing`` of them. ``guessed`` counts those with no measure of
    exploitation or natural mortality, and ``unaged`` those left out as perhaps stunted.
    """

    topic: ClassVar[str] = "One rule for all waters"

    waters: int
    left_out: int
    options: tuple[SharedRule, ...]
    measures: tuple[Measure, ...]
    decision: Decision
    safest: int
    has_goals: bool
    tailored: float
    changing: int
    guessed: int
    unaged: int

    @property
    def chosen(self) -> int:
        """The place of the advised rule; 0 leaves each water's as it is."""
        return self.decision.advised


def statewide_rankings(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """For each species in several waters, commonest first, the rules that all were tried under."""
    species: dict[tuple[tuple[str, str], ...], list[RankingFinding | None]] = {}
    for each in outcomes:
        if each.group.get("water"):
            key = tuple(pair for pair in each.group.items() if pair[0] != "water")
            species.setdefault(key, []).append(each.find(RankingFinding))
    sought = Counter(each.group.get("species") for each in outcomes if not each.by_catch)
    commonest = sorted(species, key=lambda key: -sought[dict(key).get("species")])
    found = (_across(dict(key), species[key]) for key in commonest)
    return [Outcome(each.group, (each,), (), ()) for each in found if each]


def _across(
    group: dict[str, str], every: Sequence[RankingFinding | None]
) -> StatewideRanking | None:
    waters = [each for each in every if each and each.advises and not each.needs_ages]
    waters = [each for each in waters if each.criteria.goals] or waters
    if len(waters) < 2:
        return None
    rules = [rule for rule in waters[0].places if all(rule in each.places for each in waters)]
    # Rules that act alike in every water are one rule.
    distinct = {tuple(each.places[rule] for each in waters): rule for rule in rules[::-1]}
    rules = [rule for rule in rules if rule in [x for at, x in distinct.items() if any(at)]]
    if not rules:
        return None
    pairs = [(each, [0, *(each.places[rule] for rule in rules)]) for each in waters]
    draws = min(each.fishery.f.size for each in waters)
    meeting = np.sum([each.trial.met[rows, :draws] for each, rows in pairs], axis=0, dtype=float)
    loss = np.mean([each.trial.loss[rows, :draws] for each, rows in pairs], axis=0)
    decision = decide(loss, max(LIKELY, min(each.criteria.sure for each in waters)))
    p_best = over_draws(first_best(-loss))
    p_meet = np.array([[each.options[at].p_meet for at in rows] for each, rows in pairs])
    harmed = ((p_meet[:, :1] >= LIKELY) & (p_meet < LIKELY)).sum(axis=0)
    named = dict.fromkeys((waters[0].criteria.most, waters[0].size, YIELD, HARVEST))
    measures = [m for m in named if all(m in each.options[0].changes for each in waters)]
    changes = [
        [[each.options[at].changes[m].estimate for m in measures] for at in rows]
        for each, rows in pairs
    ]
    # A change too great to give is still above the median.
    medians = np.median(np.nan_to_num(changes, nan=np.inf), axis=0)
    medians[np.isinf(medians)] = np.nan
    labels = [_AS_IT_IS, *(rule.label for rule in rules)]
    # The expected count stands as the estimate, since each water is only likely to meet its goals.
    meeting[:, 0] = p_meet.sum(axis=0)
    counts = summaries(meeting, "waters_meeting", "simulated", labels, "")
    has_goals, left_out = bool(waters[0].criteria.goals), len(every) - len(waters)
    advised = np.arange(len(labels)) == decision.advised
    rows = {"recommended": advised, "p_best": p_best, "expected_loss": over_draws(loss)}
    return StatewideRanking(
        estimates=(
            *counts * has_goals,
            *(
                Estimate(name, float(value), "statewide", label)
                for name, values in rows.items()
                for value, label in zip(values, labels, strict=True)
            ),
        ),
        method=(
            "Each rule's loss was averaged over the waters, draw by draw, and the advice follows "
            "from it as for one water. Waters count alike, and their errors were taken to be "
            "independent; an error that they share, as in natural mortality, would make the "
            "answer less sure."
        ),
        notices=(notice("waters_left_out", n=left_out, total=len(every)),) * bool(left_out),
        group=group,
        waters=len(waters),
        left_out=left_out,
        options=tuple(
            SharedRule(rule, counts[at], tuple(medians[at]), int(harmed[at]), float(p_best[at]))
            for at, rule in enumerate((None, *rules))
        ),
        measures=tuple(measures),
        decision=decision,
        safest=int(meeting[:, 0].argmax()),
        has_goals=has_goals,
        tailored=sum(each.options[each.chosen].p_meet for each in waters),
        changing=sum(each.answer == "change" for each in waters),
        guessed=sum(each.source == "m_estimators" for each in waters),
        unaged=sum(each.needs_ages for each in every if each),
    )
