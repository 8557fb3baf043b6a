"""Judging a change of regulation by the surveys before and after it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Unpack

from fishlimits.api.result import Result
from fishlimits.api.running import (
    MODEL_TABLES,
    Data,
    ModelOptions,
    as_list,
    study_of,
    survey_from,
)
from fishlimits.assessment.advice.evaluation import (
    Effect,
    Evaluate,
    WaterEvaluation,
    before_the_change,
    effects,
)
from fishlimits.assessment.advice.finding import RankingFinding
from fishlimits.assessment.advice.ranking import ranking
from fishlimits.assessment.field_studies.matching import check_placed
from fishlimits.assessment.grouping import Populations, split_populations
from fishlimits.assessment.outcome import context_of, run_steps
from fishlimits.assessment.run import contexts_of, field_findings
from fishlimits.assessment.study import Study
from fishlimits.core.estimates import group_title
from fishlimits.core.notices import InputError
from fishlimits.core.units import Units
from fishlimits.core.wording import input_error
from fishlimits.report.sections.advice.evaluation import effect_text
from fishlimits.report.sections.advice.ranking_words import ranking_text


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(Result):
    """The effect in each species, each water's surveys, and the advice of the earlier data."""

    @property
    def answer(self) -> str:
        """Whether it worked, and what would have been advised, in sentences."""
        units, lines = Units(self.units), []
        for each in self.findings:
            if isinstance(each, Effect):
                lines.append(f"{group_title(each.group)}: {effect_text(each, units)}")
            elif isinstance(each, RankingFinding):
                lead = f"{group_title(each.group)}, as advised before the change"
                lines.append(f"{lead}: {ranking_text(each, units)}")
        return "\n".join(lines)

    def to_html(self) -> str:
        """The evaluation as one page, with its figures."""
        from fishlimits.report.writers.html import html_page

        return html_page(self._document(), self.units)

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n{self.answer}"


def evaluate(
    data: Data = None,
    *,
    regulation: str | None = None,
    controls: str | Sequence[str] | None = None,
    objectives: str | Sequence[str] | None = None,
    u: float | str | None = None,
    u_se: float | None = None,
    smallest_kept: float | str | None = None,
    **options: Unpack[ModelOptions],
) -> Evaluation:
    """Set the surveys since ``regulation`` began against forecasts from the earlier ones.

    It began in ``regulation_since``, and replaced the last of ``earlier_regulations``, or no limit.
    The waters named as ``controls`` kept the earlier rule, as did any that the study gives no
    change. With ``objectives``, it also gives the advice of the earlier surveys.
    """
    study = study_of(locals(), *MODEL_TABLES)
    survey, field = survey_from(data, study), field_findings(study)
    whole = split_populations(survey, study)
    check_placed(field, whole.groups)
    unchanged = _controls(whole, as_list(controls) or ())
    since = _year_of_change(whole, study, unchanged)
    years = (
        [int(x) for x in survey.fish["year"].dropna().unique() if x]
        if "year" in survey.fish
        else []
    )
    later = [each for each in years if each >= since]
    if not 0 < len(later) < len(years):
        raise input_error(
            "no_later_survey.either_side", since=since, years=sorted(years) or ["none"]
        )
    earlier = study.changed(leave_out_years=[*study.leave_out_years, *later])
    outcomes = []
    for lent in contexts_of(split_populations(survey, earlier), earlier, field):
        settings, population = lent.settings, whole.population(lent.population.group)
        control = population.group.get("water", "") in unchanged
        rule = None if control or settings.regulation_since is None else settings.rules[-1][1]
        # A new context, with no step done under the new rule.
        each = replace(
            lent,
            settings=before_the_change(settings) if rule or control else settings,
            # The later years were not left out by the user.
            population=replace(lent.population, notices=population.notices),
        )
        advice = [ranking] if rule and settings.objectives else []
        outcomes.append(run_steps(each, [Evaluate(population.fish, rule, since)], advice))
    findings = [finding for each in outcomes for finding in each.findings]
    overall = list(effects([each for each in findings if isinstance(each, WaterEvaluation)]))
    if not overall:
        raise InputError.of(error for each in outcomes for error in each.errors(""))
    notices = (*survey.notices, *whole.notices, *(x for y in outcomes for x in y.placed_notices()))
    return Evaluation((*overall, *findings), tuple(dict.fromkeys(notices)), study.units)


def _controls(populations: Populations, names: Sequence[str]) -> set[str]:
    waters = {x.casefold(): x for each in populations.groups if (x := each.get("water"))}
    for name in names:
        if name.casefold() not in waters:
            raise input_error(
                "no_group.control", name=name, known=list(waters.values()) or ["none"]
            )
    return {waters[name.casefold()] for name in names}


def _year_of_change(populations: Populations, study: Study, controls: set[str]) -> int:
    changed = (each for each in populations if each.group.get("water", "") not in controls)
    years = sorted(
        {context_of(each, study).settings.regulation_since or 0 for each in changed} - {0}
    )
    if not years:
        raise input_error("no_change")
    if len(years) > 1:
        raise input_error("no_change.several", years=years)
    return years[0]
