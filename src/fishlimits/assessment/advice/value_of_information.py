"""What to measure next: which input drives an uncertainty, and what fieldwork would settle it.

A question is open while its probability p lies between 20% and 80%. Fieldwork that explains a share
r of its variance leaves Φ⁻¹(p) normal, with a mean of Φ⁻¹(p)/√(1 − r) and a variance of r/(1 − r).
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
from scipy import special

from fishlimits.assessment.advice.anglers import fishery_to_change
from fishlimits.assessment.advice.choice import over_draws
from fishlimits.assessment.advice.detection import monitoring
from fishlimits.assessment.advice.goals import Goal
from fishlimits.assessment.advice.ranking import ranking
from fishlimits.assessment.caps.cap_draws import cap_draws
from fishlimits.assessment.caps.mortality_caps import caps
from fishlimits.assessment.context import Context
from fishlimits.assessment.fish.parameter_draws import growth_draws, z_draws
from fishlimits.assessment.model.fishery import current_fishery, is_typed
from fishlimits.caps.objectives import Objective
from fishlimits.caps.verdicts import SURE
from fishlimits.core.arrays import Floats
from fishlimits.core.estimates import Estimate
from fishlimits.core.findings import Finding
from fishlimits.core.wording import not_estimable
from fishlimits.simulation.regulations import Regulation

Kind = Literal["surveys", "tags", "aged_fish"]

# What an agency might do in a few years, and what it never would.
_USUAL: dict[Kind, int] = {"surveys": 3, "tags": 300, "aged_fish": 150}
_MOST: dict[Kind, int] = {"surveys": 15, "tags": 5000, "aged_fish": 5000}
# What is usual for a species is worth about so many aged fish.
_PRIOR_AGED = 10


@dataclass(frozen=True)
class Fieldwork:
    """A usual ``amount`` of it has a probability ``settles`` of settling a question.

    ``needed`` is the amount that makes that more likely than not: infinite if none would.
    """

    kind: Kind
    amount: int
    settles: float
    needed: float


@dataclass(frozen=True, kw_only=True)
class Question:
    """Whether mortality is over the cap of an ``objective``, or else whether ``rule`` meets a
    ``goal`` or beats today's rule. ``shares`` split the uncertainty among the inputs, and
    ``fieldwork`` starts with the most telling.
    """

    chance: float
    shares: Mapping[str, float]
    fieldwork: tuple[Fieldwork, ...] = ()
    objective: Objective | None = None
    rule: Regulation | None = None
    goal: Goal | None = None
    is_today: bool = False

    @property
    def label(self) -> str:
        """Its name in the table of estimates."""
        if self.objective or self.rule is None:
            return str(self.objective)
        return f"{self.rule.label}: {self.goal.text if self.goal else 'best'}"


@dataclass(frozen=True, kw_only=True, eq=False)
class NextSteps(Finding):
    """``questions`` start with the one on which the advice turns.

    ``near`` are the objectives on watch only for being within 5 points of their cap.
    """

    topic: ClassVar[str] = "What to measure next"

    questions: tuple[Question, ...]
    near: tuple[Objective, ...]


def measure_next(context: Context) -> NextSteps:
    """The questions that the verdicts and the advice leave open, and what would settle each."""
    found = context.maybe(caps) if context.settings.objectives else None
    results = found.results if found else ()
    questions = list(_of_advice(context))
    if found and not found.long_run and is_typed(context):
        asked = [each.objective for each in questions]
        open_caps = (
            x for x in results if _is_open(x.judgement.chance) and x.objective not in asked
        )
        questions += [_of_cap(context, each.objective, each.judgement.chance) for each in open_caps]
    near = [
        each.objective
        for each in results
        if each.judgement.verdict == "watch" and each.judgement.chance <= 1 - SURE
    ]
    if not (questions or near):
        raise not_estimable("not_estimable.nothing_open")
    return NextSteps(
        estimates=tuple(row for each in questions for row in _rows(each)),
        method=(
            "The uncertainty in each open question was split among the inputs by regressing the "
            "normal scores of its draws on theirs, one input after another. A survey measures "
            "today's sizes, with error from sampling, the gear and year classes; tags, all "
            "reported, measure exploitation; aged fish measure growth. A "
            f"question is settled at a chance of {SURE:.0%} either way. These figures are rough."
        ),
        questions=tuple(questions),
        near=tuple(near),
    )


def shares_of(margin: Floats, inputs: Mapping[str, Sequence[Floats]]) -> dict[str, float]:
    """The share of the margin's explained variance that each input adds to those before it."""
    shares = _explained(margin, inputs)
    total = sum(shares.values())
    return {name: share / total for name, share in shares.items()} if total else {}


def probability_of_settling(probability: float, explained: Floats) -> Floats:
    """That fieldwork which explains a share of the variance leaves a question sure either way."""
    now, edge = special.ndtri(probability), special.ndtri(SURE) * np.sqrt(1 - explained)
    spread = np.sqrt(np.maximum(explained, 1e-12))
    return np.asarray(special.ndtr((now - edge) / spread) + special.ndtr((-now - edge) / spread))


def _is_open(probability: float) -> bool:
    return 1 - SURE < probability < SURE


def _of_cap(context: Context, objective: Objective, probability: float) -> Question:
    z, growth = context.need(z_draws), context.need(growth_draws)
    cap = next(iter(cap_draws(context, objective, None).by_method.values()))
    inputs = {"growth": [growth.linf, growth.k, growth.t0], "total mortality": [z]}
    return Question(chance=probability, shares=shares_of(z - cap, inputs), objective=objective)


def _of_advice(context: Context) -> Iterator[Question]:
    found = context.maybe(ranking)
    # With few ages the fit is too sure of growth, and so sees too little to gain from ageing.
    if not (found and found.advises) or found.needs_ages:
        return
    trial, new, asked = found.trial, found.decision.challenger, False
    for at in dict.fromkeys((0, 0 if found.answer == "keep" else new)):
        rule = found.options[at].rule
        for goal, probability in zip(found.criteria.goals, found.options[at].p_goals, strict=True):
            if _is_open(probability):
                shares, work = _sources(context, trial.values[goal.measure][at], probability)
                objective, asked = None if at else goal.objective, True
                yield Question(
                    chance=probability,
                    shares=shares,
                    fieldwork=work,
                    objective=objective,
                    rule=rule,
                    goal=goal,
                    is_today=not at,
                )
    margin = trial.loss[0] - trial.loss[new]
    ahead = float(over_draws(margin > 0))
    # An answer that was held back has its own remedy, and turns on no probability here.
    unsure = found.answer == "cannot tell" and not found.reservations
    if not asked and (unsure or _is_open(ahead)):
        shares, work = _sources(context, margin, float(np.clip(ahead, 1 - SURE, SURE)))
        yield Question(chance=ahead, shares=shares, fieldwork=work, rule=found.options[new].rule)


def _sources(
    context: Context, margin: Floats, probability: float
) -> tuple[dict[str, float], tuple[Fieldwork, ...]]:
    now, fishery = context.need(current_fishery), context.need(fishery_to_change)
    stock, u = fishery.stock, fishery.u
    inputs = {"growth": [stock.linf, stock.k, stock.t0]}
    if now.fitted:
        fit = now.fitted.fit
        inputs["year classes"] = list(fit.values[:, fit.model.layout.effects["recruitment"]].T)
    inputs["age sample" if now.fitted else "total mortality"] = [fishery.z]
    inputs["exploitation" if now.measured else "natural mortality"] = [u, stock.m]
    if gear := fishery.sampling:
        inputs["gear selectivity"] = list(gear.selectivity[:, :: gear.selectivity.shape[1] // 6].T)
    # What each kind of fieldwork measures, and the amount of it that would halve that variance.
    kinds: dict[Kind, tuple[list[Floats], float]] = {}
    if (spread := float(u[1:].var())) > 1e-9:
        kinds["tags"] = [u], float(u[0] * (1 - u[0])) / spread
    if now.fitted:
        age = max(round(stock.life_span / 4), 1)
        kinds["aged_fish"] = [stock.mean_length(age)], now.fitted.data.seen.aged + _PRIOR_AGED
    if survey := context.need(monitoring):
        index = special.logit(
            np.clip(np.nan_to_num(survey.measure.of(fishery.today)), 0.1, 99.9) / 100
        )
        kinds["surveys"] = [index], survey.variance(fishery) / max(float(index[1:].var()), 1e-9)
    work = [
        _fieldwork(kind, probability, sum(_explained(margin, {kind: own}).values()), halving)
        for kind, (own, halving) in kinds.items()
    ]
    return shares_of(margin, inputs), tuple(sorted(work, key=lambda each: -each.settles))


def _fieldwork(kind: Kind, probability: float, reach: float, halving: float) -> Fieldwork:
    amounts = np.arange(1.0, _MOST[kind] + 1)
    settles = probability_of_settling(probability, reach * amounts / (amounts + halving))
    needed = amounts[settles >= 0.5].min(initial=math.inf)
    return Fieldwork(kind, _USUAL[kind], float(settles[_USUAL[kind] - 1]), float(needed))


def _explained(margin: Floats, inputs: Mapping[str, Sequence[Floats]]) -> dict[str, float]:
    target, columns = _scores(margin), []
    left, shares = 1.0, {}
    for name, own in inputs.items():
        if varying := [_scores(each) for each in own if np.ptp(each) > 1e-9]:
            columns += varying
            x = np.column_stack(columns)
            rest = target - x @ np.linalg.lstsq(x.T @ x, x.T @ target)[0]
            # Adjusted, as any column explains a little by chance.
            now = float(rest @ rest / (target @ target)) * len(x) / max(len(x) - len(columns), 1)
            shares[name], left = max(left - now, 0.0), min(now, left)
    return shares


def _scores(draws: Floats) -> Floats:
    """Normal scores, which are not thrown by skewed or infinite draws."""
    count = draws.size - 1
    scores = np.empty(count)
    scores[np.argsort(draws[1:], kind="stable")] = special.ndtri((np.arange(count) + 0.5) / count)
    return scores


def _rows(question: Question) -> Iterator[Estimate]:
    for name, share in question.shares.items():
        yield Estimate("doubt_share", 100 * share, name.replace(" ", "_"), question.label, unit="%")
    for each in question.fieldwork:
        unit = "" if each.kind == "surveys" else "fish"
        yield Estimate(f"more_{each.kind}", each.needed, "scaled", question.label, unit=unit)
