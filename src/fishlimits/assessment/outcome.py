"""Running steps on one population, so that a failure costs only what depends on it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from fishlimits.assessment.context import Context, Step
from fishlimits.assessment.population import Population
from fishlimits.assessment.study import Study
from fishlimits.assessment.surveyed import Surveyed, surveyed
from fishlimits.core.estimates import Group, group_title
from fishlimits.core.findings import Finding
from fishlimits.core.notices import InputError, NotEstimable, Notice
from fishlimits.core.threads import one_thread
from fishlimits.core.wording import notice

F = TypeVar("F", bound=Finding)


@dataclass(frozen=True, eq=False)
class Outcome:
    """One population's findings. ``failures`` say what could not be estimated, and why.

    ``by_catch`` marks a population that a run of many sport fishes only happened to take in.
    Warnings whose codes are ``minor`` are only notes in the run's own list.
    """

    group: Group
    findings: tuple[Finding, ...]
    notices: tuple[Notice, ...]
    failures: tuple[Notice, ...]
    regulation: str | None = None
    by_catch: bool = False
    surveyed: Surveyed = field(default_factory=Surveyed)
    minor: frozenset[str] = frozenset()

    def find(self, kind: type[F]) -> F | None:
        """The finding of one kind, if the data gave it."""
        return next((each for each in self.findings if isinstance(each, kind)), None)

    def placed_notices(self) -> list[Notice]:
        """Every notice and failure, with the population as its place."""
        own = (each for finding in self.findings for each in finding.notices)
        placed = self._placed(dict.fromkeys((*self.notices, *own, *self.failures)))
        quiet = [x.code in self.minor or (self.by_catch and x.code != "fault") for x in placed]
        return [replace(x, level="note") if y else x for x, y in zip(placed, quiet, strict=True)]

    def errors(self, files: str) -> list[Notice]:
        """The failures as errors, for when nothing else came of ``files``."""
        return [replace(each.within(files), level="error") for each in self._placed(self.failures)]

    def _placed(self, notices: Sequence[Notice] | dict[Notice, None]) -> list[Notice]:
        title = group_title(self.group) if any(self.group.values()) else ""
        return [each.within(title) for each in notices]


def context_of(population: Population, study: Study, shared: Sequence[Finding] = ()) -> Context:
    """The population with its own settings."""
    group, listed = population.group, population.listed
    settings = (study.with_listed(group, listed) if listed else None) or study.settings_for(group)
    return Context(population, settings, study.seed, study.draws, shared)


def run_steps(context: Context, steps: Sequence[Step], extra: Sequence[Step] = ()) -> Outcome:
    """Run ``steps`` and, if any of them gives a finding, whichever of ``extra`` the data allow."""
    main = outcome_of(context, steps)
    return outcome_of(context, [*steps, *extra], extra) if main.findings else main


@one_thread()
def outcome_of(context: Context, steps: Sequence[Step], optional: Sequence[Step] = ()) -> Outcome:
    """Run the steps. Where the data do not support an ``optional`` one, nothing is said of it."""
    findings, failures = [], []
    for step in dict.fromkeys(steps):
        try:
            findings.append(context.need(step))
        except InputError as error:
            if step not in optional or not isinstance(error, NotEstimable):
                failures += error.as_level("warning")
        except Exception as error:  # one odd population must not cost a whole state its results
            failures.append(notice("fault.step", step=step.__name__, error=repr(error)))
    population = context.population
    return Outcome(
        population.group,
        tuple(findings),
        population.notices,
        tuple(dict.fromkeys(failures)),
        context.settings.regulation,
        surveyed=context.need(surveyed),
    )
