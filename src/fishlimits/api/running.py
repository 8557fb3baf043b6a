"""What the survey functions share: their options, and running steps on every population."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal, cast

import pandas as pd

from fishlimits.api.result import Result
from fishlimits.assessment.comparison.run import columns_to_read
from fishlimits.assessment.context import Step
from fishlimits.assessment.field_studies.matching import check_placed
from fishlimits.assessment.grouping import Populations, split_populations
from fishlimits.assessment.model.settings import ModelSettings
from fishlimits.assessment.outcome import Outcome, context_of, run_steps
from fishlimits.assessment.reference.file import is_reference_file
from fishlimits.assessment.run import Progress, contexts_of, field_findings, populations_of, told
from fishlimits.assessment.study import Study
from fishlimits.assessment.study_file import load_study
from fishlimits.core.models import Model
from fishlimits.core.notices import InputError
from fishlimits.core.units import System
from fishlimits.core.wording import input_error, setting_place
from fishlimits.reading.fish.read import read_survey
from fishlimits.reading.fish.survey import Survey
from fishlimits.reading.options import ReadArguments, ReadOptions
from fishlimits.reading.tables.raw_tables import Source
from fishlimits.species.afs_standards import WaterType

Data = Source | Sequence[Source] | Survey | None
"""A file, a data frame, a list of them, or a survey already read. None means the study's files."""

WATCHER: ContextVar[Progress | None] = ContextVar("watcher", default=None)
"""Told the progress of any function that fits the model. The command line sets it."""


MODEL_TABLES: tuple[str, ...] = ("typed", "ranking", "exploitation", "natural_mortality")
MODEL_TABLES += ("caps", "structure", "mortality", "growth")
"""Where the arguments of a function that fits the model belong."""

_LISTS = {"objectives", "candidates", "require", "between", "methods"}
_NOT_SETTINGS = {"data", "options", "executor", "progress", "out", "each_fish", "key_width"}
_NOT_SETTINGS |= {"k_from", "controls", "year", "a"}


class Options(ReadArguments, total=False):
    """Keyword arguments of every survey function. Each overrides the same setting of ``study``."""

    study: Study | str | PathLike[str] | None
    by: str | Sequence[str] | None
    units: System | None
    seed: int | None
    draws: int | None
    leave_out_years: Sequence[int] | None
    gears: Sequence[str] | None


class ModelOptions(Options, total=False):
    """Keyword arguments of every function that fits the model.

    ``reference`` is a saved reference, or ``"none"``. ``group_by`` names a column of regions or
    types, within which waters borrow, and ``water_group`` gives one group for all.
    """

    regulation_table: str | PathLike[str] | None
    regulation_since: int | None
    earlier_regulations: Sequence[str] | None
    main_gear: str | None
    ageing_structure: Literal["otolith", "spine", "scale"] | None
    judge: Literal["survey", "population"] | None
    reference: str | PathLike[str] | None
    group_by: str | None
    water_group: str | None
    water_type: WaterType | None
    water_area: str | None


def study_from(options: Options, **changes: Any) -> Study:
    """The study that the options name, with the other options and ``changes`` laid over it."""
    values: dict[str, Any] = dict(options)
    base = values.pop("study", None) or Study()
    if isinstance(values.get("by"), str):
        values["by"] = [name.strip() for name in values["by"].split(",") if name.strip()]
    reading = {name: values.pop(name) for name in ReadOptions.model_fields if name in values}
    values["model"] = {
        name: values.pop(name) for name in ModelSettings.model_fields if name in values
    }
    given = values.pop("reference", None)
    values["reference"] = {"group_by": values.pop("group_by", None)}
    if given is not None:
        borrow = str(given).casefold() != "none"
        values["reference"] |= {"borrow": borrow, "files": [str(given)] * borrow}
    values["water"] = {x: values.pop(f"water_{x}", None) for x in ("group", "type", "area")}
    if table := values.pop("regulation_table", None):
        values["regulation_table"] = {"files": [str(table)]}
    study = base if isinstance(base, Study) else load_study(base)
    return study.changed(reading=reading, **values, **changes)


def study_of(arguments: Mapping[str, Any], *tables: str, **changes: Any) -> Study:
    """The same from a public function's ``locals()``, taken before it adds any of its own.

    Each argument goes to the first of ``tables`` that has such a setting, or else to the study.
    """
    for name, value in arguments.items():
        if name not in _NOT_SETTINGS:
            table = next((each for each in tables if name in _settings_of(each)), "")
            home = changes.setdefault(table, {}) if table else changes
            home[name] = as_list(value) if name in _LISTS else value
    return study_from(arguments["options"], **changes)


def _settings_of(table: str) -> Collection[str]:
    return cast(type[Model], Study.model_fields[table].annotation).model_fields


def as_list(texts: str | Iterable[str] | None) -> list[str] | None:
    """One text or several, as a setting; None for none, which leaves the study's own."""
    return [texts] if isinstance(texts, str) else list(texts or ()) or None


def sources_of(data: Source | Sequence[Source] | None, files: Sequence[str]) -> list[Source]:
    """The data as a list, or else the study's ``files``."""
    if isinstance(data, str | PathLike | pd.DataFrame):
        data = [data]
    if not (sources := list(data or files)):
        raise input_error("bad_input.no_file_given")
    for path in (str(each) for each in sources if isinstance(each, str | PathLike)):
        if is_reference_file(Path(path)):
            raise input_error("bad_input.reference_as_data", place=path, path=path)
        if path.lower().endswith(".toml"):
            raise input_error("bad_input.study_as_data", place=path, path=path)
    return sources


def survey_from(data: Data, study: Study) -> Survey:
    """Read the data as the study says."""
    if isinstance(data, Survey):
        return data
    return read_survey(sources_of(data, study.files), study.reading, by=study.by)


def run_on_populations(
    data: Data, study: Study, *steps: Step, extra: Sequence[Step] = ()
) -> Result:
    """Run the steps on each population. ``extra`` steps are passed over in silence if they fail."""
    survey = survey_from(data, study)
    contexts = (context_of(each, study) for each in split_populations(survey, study))
    return result_of([run_steps(each, steps, extra) for each in contexts], survey, study)


def populations_from(data: Data, study: Study) -> tuple[Survey, Populations]:
    """Read the data, with the column that groups its waters, and split it."""
    study = study.changed(comparison={"between": []})
    survey = survey_from(data, study.changed(by=columns_to_read(study)))
    return survey, populations_of(survey, study)


def run_with_model(data: Data, study: Study, *steps: Step, extra: Sequence[Step] = ()) -> Result:
    """The same, with the study's tags and creel surveys, and with borrowing among waters."""
    (survey, populations), field = populations_from(data, study), field_findings(study)
    check_placed(field, populations.groups)
    progress = WATCHER.get()
    contexts = contexts_of(populations, study, field, progress=progress)
    done = (run_steps(each, steps, extra) for each in contexts)
    outcomes = list(told(done, "Fitting populations", len(populations), progress))
    result = result_of(outcomes, survey, study)
    return replace(result, notices=(*result.notices, *populations.notices))


def result_of(outcomes: Sequence[Outcome], survey: Survey, study: Study) -> Result:
    """Gather the outcomes; it is an error if none of them has a finding."""
    findings = tuple(finding for each in outcomes for finding in each.findings)
    notices = (*survey.notices, *(one for each in outcomes for one in each.placed_notices()))
    if not findings:
        files = ", ".join(dict.fromkeys(account.file for account in survey.accounts))
        errors = [one for each in outcomes for one in each.errors(files)]
        raise InputError.of([*errors, *(each for each in survey.notices if each.answers)])
    return Result(findings, notices, study.units)


def survey_with(data: Data, study: Study, columns: Sequence[str], setting: str) -> Survey:
    """Read the survey by ``columns``; one that the files lack is blamed on ``setting``."""
    try:
        return survey_from(data, study.changed(by=columns))
    except InputError as error:
        places = {
            setting_place("by", x): setting_place(setting, x) for x in columns if x not in study.by
        }
        raise InputError.of(
            replace(each, place=places.get(each.place, each.place)) for each in error.notices
        ) from None
