"""The advice for one population."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

from fishlimits.assessment.advice.choice import Answer, Criteria, Decision, Trial
from fishlimits.assessment.advice.detection import Monitoring
from fishlimits.assessment.advice.goals import Goal, Measure
from fishlimits.assessment.caps.finding import CapResult
from fishlimits.core.estimates import Estimate
from fishlimits.core.findings import Finding, Row
from fishlimits.core.notices import Notice
from fishlimits.model.long_run import Fishery
from fishlimits.simulation.regulations import Regulation

Reason = Literal[
    "no goals",
    "weak data",
    "meets",
    "out of reach",
    "too light",
    "not worth it",
    "too close",
    "falls short",
]


@dataclass(frozen=True, eq=False)
class Option:
    """One rule in the long run. ``changes`` are percentages of today's; ``p_goals``, by goal.

    A change is NaN where today has too few such fish to measure it against.
    """

    rule: Regulation
    levels: Mapping[Measure, Estimate]
    changes: Mapping[Measure, Estimate]
    p_goals: tuple[float, ...]
    p_meet: float
    p_best: float
    loss: float

    def shown(self, measure: Measure) -> Estimate:
        """The change in an amount, or else the level."""
        return (self.changes if measure.is_amount else self.levels)[measure]


@dataclass(frozen=True, kw_only=True, eq=False)
class RankingFinding(Finding):
    """The ``decision``, and the ``reason`` for it. ``options`` start with today's rule.

    ``chosen``, ``safest`` and ``side_by_side`` are places among the options, as ``places`` are for
    each candidate. ``ceiling`` is the fishery with no harvest, and ``blocked`` a goal that even it
    is unlikely to meet. ``size`` is the measure of size to show, and ``large`` the number of large
    fish. ``asked`` says that the user stated goals, ``exact`` that no input had an error, and
    ``measured`` that exploitation is known. ``over_cap`` marks a verdict by the papers' formulas
    that today's rule, as simulated, goes against. ``habits`` are the ranges of what is not known
    of the anglers. ``crowded`` repeats the options with growth that slows by ``crowding``.

    ``reservations`` say why ``verdicts`` held an answer back, or what stands against a change.
    ``cautions`` say why no change can be advised at all, and ``remedy`` what would lift the first.
    ``risks.risks``, ``detection.detection`` and ``search`` say more, at more cost.
    """

    topic: ClassVar[str] = "Regulations compared"

    decision: Decision
    reason: Reason
    measures: tuple[Measure, ...]
    size: Measure
    large: Measure
    options: tuple[Option, ...]
    unjudged: tuple[Regulation, ...]
    ceiling: Option
    blocked: Goal | None
    cautions: tuple[str, ...]
    remedy: str
    asked: bool
    rough: bool
    verdicts: tuple[CapResult, ...]
    exact: bool
    measured: bool
    source: str
    rule_given: bool
    over_cap: bool
    reservations: tuple[Notice, ...]
    habits: Mapping[str, tuple[float, float]]
    crowding: float
    crowded: tuple[Option, ...]
    fishery: Fishery
    monitoring: Monitoring | None
    places: Mapping[Regulation, int]
    trial: Trial

    @property
    def answer(self) -> Answer:
        """Keep, change or cannot tell."""
        return self.decision.answer

    @property
    def criteria(self) -> Criteria:
        """What was asked for."""
        return self.trial.criteria

    @property
    def chosen(self) -> int:
        """The advised rule, which is today's unless the answer is to change."""
        return self.decision.advised

    @property
    def safest(self) -> int:
        """The rule that is likeliest to meet the goals, whatever it costs."""
        return self.trial.safest

    @property
    def side_by_side(self) -> tuple[int, ...]:
        """Today's rule, the best new rule, and the safest or else the next best."""
        rest = sorted(range(len(self.options)), key=lambda at: self.options[at].loss)
        return tuple(dict.fromkeys((0, self.decision.challenger, self.safest, *rest)))[:3]

    @property
    def is_firm(self) -> bool:
        """Whether probabilities may be quoted."""
        return not self.cautions

    @property
    def needs_ages(self) -> bool:
        """Whether a change was held back because the fish may be stunted."""
        return any(each.code == "perhaps_stunted" for each in self.reservations)

    @property
    def advises(self) -> bool:
        """Whether something was asked, and the data allow an answer."""
        return self.asked and self.is_firm

    def tables(self) -> Mapping[str, Sequence[Row]]:
        """For each rule, the chance of each goal and the change in each measure that was named."""
        named = [
            *((goal.text, goal.measure) for goal in self.criteria.goals),
            ("most", self.criteria.most),
        ]
        rows: list[Row] = [
            {
                "regulation": option.rule.label,
                "role": self.role(at),
                "aim": text,
                "quantity": measure.quantity,
                "chance": chance,
                "change_pct": option.changes[measure].estimate,
                "lower_pct": option.changes[measure].lower,
                "upper_pct": option.changes[measure].upper,
            }
            for at, option in enumerate(self.options if self.advises else ())
            for (text, measure), chance in zip(named, (*option.p_goals, option.p_best), strict=True)
        ]
        advice: Row = {
            "answer": self.answer,
            "reason": self.reason,
            "regulation": self.options[self.chosen].rule.label,
            "sure": self.decision.sure,
            "safest": self.options[self.safest].rule.label if self.is_firm else "",
        }
        return {"ranking": rows, "advice": [advice] * self.asked}

    def role(self, at: int) -> str:
        """``today``, ``chosen``, both or neither."""
        return ", ".join(["today"] * (at == 0) + ["chosen"] * (at == self.chosen))
