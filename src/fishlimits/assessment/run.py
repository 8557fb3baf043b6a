"""The whole assessment: every step, for every population of a survey."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from fishlimits.assessment.advice.ranking import is_wanted, ranking
from fishlimits.assessment.advice.statewide import statewide_rankings
from fishlimits.assessment.advice.value_of_information import measure_next
from fishlimits.assessment.caps.fishing_mortality import fishing_split
from fishlimits.assessment.caps.mortality_caps import caps
from fishlimits.assessment.caps.observed_sizes import with_indices
from fishlimits.assessment.caps.trends import trends
from fishlimits.assessment.captures.abundance import abundance_studies
from fishlimits.assessment.comparison.run import compare_findings, names_as_read, undivided
from fishlimits.assessment.context import Context, Step
from fishlimits.assessment.creel.run import creel_studies
from fishlimits.assessment.field_studies.matching import FieldFinding, check_placed
from fishlimits.assessment.fish.ages import ages
from fishlimits.assessment.fish.agreement import agreement
from fishlimits.assessment.fish.backcalculation import backcalculation
from fishlimits.assessment.fish.condition import condition
from fishlimits.assessment.fish.cpue import cpue
from fishlimits.assessment.fish.growth import growth
from fishlimits.assessment.fish.length_based import length_based
from fishlimits.assessment.fish.maturity import maturity
from fishlimits.assessment.fish.mortality import mortality
from fishlimits.assessment.fish.natural_mortality import natural_mortality
from fishlimits.assessment.fish.parameter_draws import z_cautions
from fishlimits.assessment.fish.size_structure import structure
from fishlimits.assessment.fish.weight_length import weight_length
from fishlimits.assessment.fish.year_classes import year_classes
from fishlimits.assessment.grouping import Populations, split_populations
from fishlimits.assessment.model.fit import FitFinding, fit
from fishlimits.assessment.outcome import Outcome, context_of, outcome_of
from fishlimits.assessment.parallel import map_in_order
from fishlimits.assessment.reference.by_catch import with_by_catch
from fishlimits.assessment.reference.lending import lending
from fishlimits.assessment.reference.shared_warnings import said_once
from fishlimits.assessment.reference.standing import standing
from fishlimits.assessment.reference.waters import (
    GROUP,
    Water,
    describe_water,
    is_worth_fitting,
)
from fishlimits.assessment.study import Study
from fishlimits.assessment.tags.exploitation import exploitation_studies
from fishlimits.core.estimates import Group
from fishlimits.core.findings import Finding
from fishlimits.core.notices import InputError, Notice
from fishlimits.core.threads import one_thread
from fishlimits.core.wording import input_error
from fishlimits.reading.accounts.table_account import TableAccount
from fishlimits.reading.fish.survey import Survey

T = TypeVar("T")

Progress = Callable[[str, int, int], None]
"""Told what is being done, how many are done, and how many there are."""

# In the order of the report.
STEPS: tuple[Step, ...] = (
    structure,
    growth,
    mortality,
    caps,
    fit,
    fishing_split,
    ranking,
    measure_next,
    standing,
    trends,
    cpue,
    condition,
    ages,
    weight_length,
    year_classes,
    natural_mortality,
    length_based,
    maturity,
    backcalculation,
    agreement,
)
# The report says why these are missing. The others appear when the data allow.
_EXPECTED = (structure, growth, mortality, caps)
_OPTIONAL = tuple(step for step in STEPS if step not in _EXPECTED)
# These only build on Z, and would dress up a Z that is too weak to judge by.
_ON_SOUND_Z = (year_classes, natural_mortality)
_ON_THE_FIT = (fit, fishing_split)
_LEARNING, ASSESSING = "Learning from each water", "Assessing populations"


@dataclass(frozen=True, eq=False)
class Run:
    """``field`` holds the field studies, and ``comparisons`` what spans populations.

    ``accounts`` are those of the table of regulations.
    """

    outcomes: tuple[Outcome, ...]
    field: tuple[FieldFinding, ...]
    comparisons: tuple[Outcome, ...]
    notices: tuple[Notice, ...]
    accounts: tuple[TableAccount, ...] = ()


def field_findings(study: Study) -> tuple[FieldFinding, ...]:
    """Run the study's tag, abundance and creel files, with all their faults in one error."""
    findings: list[FieldFinding] = []
    problems: list[Notice] = []
    for run in (exploitation_studies, abundance_studies, creel_studies):
        try:
            findings += run(study)
        except InputError as error:
            problems += error.notices
    if problems:
        raise InputError.of(problems)
    return tuple(findings)


@one_thread()
def assess_population(context: Context) -> Outcome:
    """Every step that the population's data allow."""
    try:
        sound = not context.need(z_cautions)
    except Exception:  # the mortality step meets the same fault below, and reports it
        sound = False
    skipped = [*(() if sound else _ON_SOUND_Z), *(() if is_worth_fitting(context) else _ON_THE_FIT)]
    optional = [s for s in _OPTIONAL if s is not ranking or not is_wanted(context)]
    outcome = outcome_of(context, [s for s in STEPS if s not in skipped], optional)
    seen, model = outcome.surveyed, outcome.find(FitFinding)
    gear, years = (model.gear, model.catch_years) if model else ("", seen.years)
    return replace(outcome, surveyed=with_indices(seen, context, gear, years))


def populations_of(survey: Survey, study: Study) -> Populations:
    """The populations of a survey that was read by ``columns_to_read``."""
    if column := study.reference.group_by:
        name = names_as_read(survey, study)[column]
        if name not in survey.fish:
            raise input_error("no_group_column", column=column)
        survey = replace(survey, fish=survey.fish.assign(**{GROUP: survey.fish[name]}))
    return split_populations(undivided(survey, study), study)


def describe_waters(
    populations: Populations,
    groups: Sequence[Group],
    study: Study,
    field: Sequence[Finding],
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Water | None]:
    """The first pass: some of the populations, each fitted alone."""
    alone = (context_of(populations.population(each), study, field) for each in groups)
    return list(
        told(map_in_order(describe_water, alone, executor), _LEARNING, len(groups), progress)
    )


def contexts_of(
    populations: Populations,
    study: Study,
    field: Sequence[Finding],
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Iterator[Context]:
    """Each population with its settings, and with what it borrows from other waters."""
    first_pass = partial(
        describe_waters, populations, study=study, field=field, executor=executor, progress=progress
    )
    lend = lending(populations.groups, study, first_pass)
    return (lend(context_of(each, study, field)) for each in populations)


def assess_survey(
    survey: Survey, study: Study, executor: Executor | None = None, progress: Progress | None = None
) -> Run:
    """Assess each population, on ``executor`` if there is one; the results are the same."""
    check_measured(survey)
    populations = populations_of(survey, study)
    field = field_findings(study)
    check_placed(field, populations.groups)
    done = map_in_order(
        assess_population, contexts_of(populations, study, field, executor, progress), executor
    )
    outcomes = tuple(told(done, ASSESSING, len(populations), progress))
    return run_of(survey, study, populations, field, outcomes)


def check_measured(survey: Survey) -> None:
    """Stop where there is nothing to assess."""
    if survey.fish[["length", "age"]].isna().all(axis=None):
        files = ", ".join(dict.fromkeys(each.file for each in survey.accounts))
        raise input_error("no_length_or_age.survey", place=files)


def run_of(
    survey: Survey,
    study: Study,
    populations: Populations,
    field: tuple[FieldFinding, ...],
    outcomes: tuple[Outcome, ...],
) -> Run:
    """The populations' outcomes together, with the comparisons among them."""
    outcomes, shared = said_once(with_by_catch(outcomes, survey, study))
    comparisons = [*statewide_rankings(outcomes), *compare_findings(survey, study, outcomes)]
    notices = (*survey.notices, *populations.notices, *shared)
    return Run(
        outcomes, field, tuple(comparisons), notices, tuple(populations.regulations.accounts)
    )


def told(results: Iterable[T], task: str, total: int, progress: Progress | None) -> Iterator[T]:
    """The results, with ``progress`` told of each."""
    for done, each in enumerate(results, start=1):
        if progress:
            progress(task, done, total)
        yield each
