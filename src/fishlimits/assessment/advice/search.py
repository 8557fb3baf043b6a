"""Looks past the rules that were compared. These are worked out only when they are shown."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np

from fishlimits.assessment.advice.agreement import agree
from fishlimits.assessment.advice.candidates import INCH, effect, fished_lengths, with_todays_bag
from fishlimits.assessment.advice.choice import COST_OF_CHANGE, Trial, over_draws, try_rules
from fishlimits.assessment.advice.finding import RankingFinding
from fishlimits.assessment.advice.goals import HARVEST, YIELD, Measure
from fishlimits.assessment.advice.what_if import at_rates
from fishlimits.core.arrays import Bools, Floats
from fishlimits.estimators.rates import conditional
from fishlimits.simulation.regulations import Regulation

_MOST_SLOT_ENDS = 16
_NARROWEST_SLOT = 2
_TRIED_IN_FULL = 8


@dataclass(frozen=True, eq=False)
class Front:
    """The rules compared, and then the others searched, at the estimates.

    No other rule gives more of both size and ``take`` than those ``on_front``. Slots end at every
    ``step`` inches.
    """

    rules: tuple[Regulation, ...]
    take: Measure
    trial: Trial
    on_front: Bools
    step: int


@dataclass(frozen=True, eq=False)
class Supposing:
    """The rules if natural mortality were ``cm``, which leaves ``cf`` of legal fish's Z."""

    cm: float
    cf: float
    trial: Trial


def whole_inches(finding: RankingFinding) -> range:
    """Every inch from the smallest fish kept to the longest that there may be."""
    low, high = fished_lengths(finding.fishery)
    return range(max(int(low / INCH), 1), int(high / INCH) + 1)


@lru_cache(maxsize=2)
def front(finding: RankingFinding) -> Front:
    """Every whole-inch minimum, and protected and harvest slots up to L∞, under today's bag."""
    fishery, inches = finding.fishery.take(slice(1)), whole_inches(finding)
    ends = [each for each in inches if each * INCH <= fishery.stock.linf[0]]
    step, span = max(math.ceil(len(ends) / _MOST_SLOT_ENDS), 1), fished_lengths(finding.fishery)
    slots = [(a, b) for a, b in combinations(ends[::step], 2) if b - a >= _NARROWEST_SLOT]
    texts = [f"min {each}in" for each in inches]
    texts += [f"{kind} {low}-{high}in" for kind in ("protect", "harvest") for low, high in slots]
    rules = [each.rule for each in finding.options]
    seen = {effect(fishery, each, span) for each in rules}
    others = (with_todays_bag(each, fishery.rule) for each in texts)
    rules += [each for each in others if effect(fishery, each, span) not in seen]
    named = finding.criteria.measures
    take = HARVEST if HARVEST in named and YIELD not in named else YIELD
    trial = try_rules(map(fishery.under, rules), finding.criteria, (take, finding.size))
    x, y = (np.nan_to_num(trial.values[each][:, 0]) for each in (take, finding.size))
    return Front(tuple(rules), take, trial, undominated(x, y), step)


def undominated(x: Floats, y: Floats) -> Bools:
    """The points that no other equals on one axis and beats on the other, or beats on both."""
    beaten = (x[:, None] <= x) & (y[:, None] <= y) & ((x[:, None] < x) | (y[:, None] < y))
    return np.asarray(~beaten.any(axis=1))


def better_rule(finding: RankingFinding) -> tuple[Regulation, float] | None:
    """A rule of the search that would be advised over those compared, and its chance of the goals.

    Rules that meet the goals at the estimates are tried in every draw: the highest-scoring, and
    others spread down the list, which have more room for error.
    """
    found, own = front(finding), len(finding.options)
    meeting = np.flatnonzero(found.trial.met[own:, 0]) + own
    if not (finding.asked and meeting.size) or (
        finding.reason == "meets" and not finding.criteria.sought
    ):
        return None
    ordered = meeting[np.argsort(-found.trial.score[meeting, 0], kind="stable")]
    spread = np.unique(np.geomspace(1, ordered.size, _TRIED_IN_FULL).round().astype(int) - 1)
    rules = [found.rules[at] for at in (0, *ordered[spread])]
    more = try_rules(map(finding.fishery.take(slice(None)).under, rules), finding.criteria).values
    rows = finding.trial.values.items()
    trial = Trial(finding.criteria, {each: np.vstack([x, more[each][1:]]) for each, x in rows})
    at = agree(trial, finding.verdicts, finding.rough).decision.advised
    loss = over_draws(trial.loss)
    if at < own or loss[at] > loss[finding.chosen] - COST_OF_CHANGE:
        return None
    return rules[at - own + 1], float(trial.p_meet[at])


def over_natural_mortality(finding: RankingFinding) -> list[Supposing]:
    """The rules at each round value of cm that the mortality of legal fish allows."""
    fishery, rules = finding.fishery.take(slice(1)), [each.rule for each in finding.options]
    total = float(conditional(fishery.z[0]))
    step = 0.1 if total > 0.35 else 0.05
    found = []
    for cm in np.arange(step, total - 0.01, step).round(2).tolist():
        cf = 1 - (1 - total) / (1 - cm)
        runs = map(at_rates(fishery, cf, cm).under, rules)
        found.append(Supposing(cm, cf, try_rules(runs, finding.criteria, finding.measures)))
    return found
