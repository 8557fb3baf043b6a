"""Ranking regulations, from survey files or from typed values."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Unpack

import pandas as pd

from fishlimits.api.result import Result
from fishlimits.api.running import (
    MODEL_TABLES,
    Data,
    ModelOptions,
    populations_from,
    study_of,
)
from fishlimits.assessment.advice.choice import Trial
from fishlimits.assessment.advice.detection import HORIZONS, detection
from fishlimits.assessment.advice.finding import RankingFinding
from fishlimits.assessment.advice.ranking import MOST_GAIN, ranking
from fishlimits.assessment.advice.risks import risks
from fishlimits.assessment.advice.search import front, over_natural_mortality
from fishlimits.assessment.advice.statewide import StatewideRanking, statewide_rankings
from fishlimits.assessment.advice.value_of_information import NextSteps, measure_next
from fishlimits.assessment.context import Context
from fishlimits.assessment.field_studies.matching import check_placed
from fishlimits.assessment.outcome import Outcome, context_of, outcome_of
from fishlimits.assessment.population import Population, population_without_fish
from fishlimits.assessment.run import contexts_of, field_findings
from fishlimits.assessment.study import Study
from fishlimits.core.estimates import group_title
from fishlimits.core.findings import Row
from fishlimits.core.notices import InputError, Notice
from fishlimits.core.units import Units, convert_unit
from fishlimits.core.wording import input_error
from fishlimits.report.sections.advice.ranking_words import ranking_text, risk_text, statewide_text
from fishlimits.report.sections.advice.value_of_information import next_paragraphs

# What would reverse the advice is slow to work out, and unreadable for many populations.
_FEW = 12


@dataclass(frozen=True, eq=False, repr=False)
class Ranking(Result):
    """Regulations compared in each population, and as one rule for each species' waters."""

    @property
    def answer(self) -> str:
        """The advice in sentences, with what to measure next."""
        units, lines = Units(self.units), []
        few = len(list(self._rankings())) <= _FEW
        for each in self.findings:
            text = ""
            if isinstance(each, RankingFinding):
                text = (
                    f"{ranking_text(each, units)} {risk_text(each, units) if few else ''}".strip()
                )
            elif isinstance(each, StatewideRanking):
                text = statewide_text(each, units)
            elif isinstance(each, NextSteps):
                text = " ".join(f"{x.lead} {x.text}" for x in next_paragraphs(each, units))
            lead = f"{group_title(each.group)}: " if any(each.group.values()) else ""
            lines += [lead + text] * bool(text)
        return "\n".join(lines)

    def front(self) -> pd.DataFrame:
        """Every whole-inch minimum and slot at the estimates, and which are the best trade-offs."""
        rows: list[Row] = []
        for each in self._rankings():
            found = front(each)
            rows += [
                {
                    **each.group,
                    "regulation": rule.label,
                    **self._outcomes(found.trial, at),
                    "on_front": bool(found.on_front[at]),
                }
                for at, rule in enumerate(found.rules)
            ]
        return pd.DataFrame(rows)

    def cm_range(self) -> pd.DataFrame:
        """Each rule at each natural mortality that the Z of legal fish allows."""
        return pd.DataFrame(
            {
                **each.group,
                "regulation": option.rule.label,
                "cm": case.cm,
                "cf": case.cf,
                **self._outcomes(case.trial, at),
            }
            for each in self._rankings()
            for case in over_natural_mortality(each)
            for at, option in enumerate(each.options)
        )

    def detection(self) -> pd.DataFrame:
        """The chance that surveys show each change, alone and against a reference water."""
        return pd.DataFrame(
            {
                **each.group,
                "regulation": found.rule.label,
                "quantity": survey.measure.quantity,
                "years": years,
                "p_detect": found.alone[years - 1],
                "p_detect_reference": found.paired[years - 1],
            }
            for each in self._rankings()
            if (survey := each.monitoring)
            for found in detection(each.fishery, [x.rule for x in each.options[1:]], survey)
            for years in HORIZONS
        )

    def risks(self) -> pd.DataFrame:
        """Each assumption's usual range, and the share of it that would reverse the advice."""
        return pd.DataFrame(
            {
                **each.group,
                "assumption": risk.name,
                "low": risk.low,
                "high": risk.high,
                "share_reversing": risk.share,
                "turns_at": risk.beyond,
            }
            for each in self._rankings()
            for risk in risks(each)
        )

    def to_html(self) -> str:
        """The comparison as one page, with its figures."""
        from fishlimits.report.writers.html import html_page

        return html_page(self._document(), self.units)

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n{self.answer}".strip()

    def _rankings(self) -> Iterator[RankingFinding]:
        return (x for x in self.findings if isinstance(x, RankingFinding) and x.is_firm)

    def _outcomes(self, trial: Trial, at: int) -> Row:
        row: dict[str, str | float] = {}
        for measure, values in trial.values.items():
            unit, factor = convert_unit(measure.unit, self.units)
            name = measure.quantity + f"_{unit}" * (unit != "%")
            value = float(values[at, 0] * factor - 100 * measure.is_amount)
            row[name] = math.nan if measure.is_amount and value > MOST_GAIN else value
        return row | ({"meets": bool(trial.met[at, 0])} if trial.criteria.goals else {})


def rank(
    data: Data = None,
    *,
    regulation: str | None = None,
    candidates: str | Sequence[str] | None = None,
    objectives: str | Sequence[str] | None = None,
    require: str | Sequence[str] | None = None,
    maximize: str | None = None,
    sure: float | str | None = None,
    objective_worth: float | None = None,
    linf: float | str | None = None,
    k: float | None = None,
    t0: float | None = None,
    z: float | None = None,
    log_a: float | None = None,
    b: float | None = None,
    linf_se: float | str | None = None,
    k_se: float | None = None,
    z_se: float | None = None,
    u: float | str | None = None,
    u_se: float | None = None,
    m: float | None = None,
    m_se: float | None = None,
    max_age: float | None = None,
    smallest_kept: float | str | None = None,
    release_mortality: float | str | None = None,
    voluntary_release: float | str | None = None,
    illegal_harvest: float | str | None = None,
    density_growth: float | str | None = None,
    sample_size: int | None = None,
    stock_length: float | str | None = None,
    first_age: int | None = None,
    fix_linf: float | str | None = None,
    age_offset: float | None = None,
    **options: Unpack[ModelOptions],
) -> Ranking:
    """Whether to keep today's ``regulation``, or change to a usual rule or one of ``candidates``.

    The advised rule has the least expected loss: missing the ``objectives`` or what is ``require``d
    counts as ``objective_worth`` times all of ``maximize`` (yield). A change needs a probability of
    ``sure`` that today's rule falls short. The model is fitted to ``data``, or else growth and Z
    are typed, and split by exploitation ``u`` or natural mortality ``m``.
    """
    if u is not None and m is not None and z is not None:
        raise input_error("bad_input.u_and_m")
    study = study_of(locals(), *MODEL_TABLES)
    notices: list[Notice] = []
    contexts: Iterable[Context]
    field, steps = field_findings(study), (ranking, measure_next)
    if data is None and not study.files:
        contexts = [context_of(_typed(study), study, field)]
    else:
        survey, populations = populations_from(data, study)
        check_placed(field, populations.groups)
        notices = [*survey.notices, *populations.notices]
        contexts = contexts_of(populations, study, field)
    outcomes: list[Outcome] = [outcome_of(each, steps, steps[1:]) for each in contexts]
    if not any(each.find(RankingFinding) for each in outcomes):
        raise InputError.of(notice for each in outcomes for notice in each.errors(""))
    outcomes += statewide_rankings(outcomes)
    notices += [notice for each in outcomes for notice in each.placed_notices()]
    notices += [notice for each in field for notice in each.notices]
    findings = tuple(finding for each in outcomes for finding in each.findings)
    return Ranking(findings, tuple(dict.fromkeys(notices)), study.units)


def _typed(study: Study) -> Population:
    if study.typed.linf is None or study.typed.z is None:
        raise input_error("bad_input.nothing_to_rank", place="rank")
    return population_without_fish(study.reading)
