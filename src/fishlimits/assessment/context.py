"""The context in which steps run: one population, its settings, and what is known so far."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, cast

import numpy as np

from fishlimits.assessment.population import Population
from fishlimits.assessment.study import Settings
from fishlimits.core.arrays import Floats
from fishlimits.core.findings import Finding
from fishlimits.core.intervals import lognormal_factors
from fishlimits.core.notices import InputError
from fishlimits.core.seeds import DEFAULT_SEED, stream
from fishlimits.model.borrowing import Borrowed

T = TypeVar("T")
F = TypeVar("F", bound=Finding)

Step = Callable[["Context"], Finding]


@dataclass
class Context:
    """Steps ask the context for each other's results, so each runs once and only when needed.

    ``shared`` holds findings made apart from any one population, such as tag and creel studies,
    and ``borrowed`` what other waters say of this one. ``peers`` holds their values by measure,
    and ``peer_group`` names their group if they are of one. For other settings, ``replace`` it: the
    copy starts with no step done.
    """

    population: Population
    settings: Settings
    seed: int = DEFAULT_SEED
    draws: int = 1000
    shared: Sequence[Finding] = ()
    borrowed: Borrowed | None = None
    peers: Mapping[Any, Floats] = field(default_factory=dict)
    peer_group: str = ""
    _done: dict[Callable[..., Any], Any] = field(default_factory=dict, init=False, repr=False)

    def need(self, step: Callable[["Context"], T]) -> T:
        """The step's result. If the data cannot support it, its error stops the caller too."""
        if step not in self._done:
            try:
                result: object = step(self)
            except InputError as error:
                result = error.with_traceback(None)
            if isinstance(result, Finding):
                result = replace(result, group=self.population.group)
            self._done[step] = result
        if isinstance(self._done[step], InputError):
            raise self._done[step]
        return cast(T, self._done[step])

    def maybe(self, step: Callable[["Context"], T]) -> T | None:
        """The step's result, or None if the data cannot support it."""
        try:
            return self.need(step)
        except InputError:
            return None

    def results_of(self, *steps: Callable[..., Any]) -> dict[Callable[..., Any], Any]:
        """The results of those of the steps that have run, for ``take_over``."""
        return {step: self._done[step] for step in steps if step in self._done}

    def take_over(self, results: Mapping[Callable[..., Any], Any]) -> None:
        """Use another context's results, for steps that nothing different here bears on."""
        self._done.update(results)

    def given(self, kind: type[F]) -> list[F]:
        """The shared findings of one kind whose group does not contradict this population's."""
        group = self.population.group
        return [
            each
            for each in self.shared
            if isinstance(each, kind)
            and all(
                group[name].casefold() == value.casefold()
                for name, value in each.group.items()
                if value and name in group
            )
        ]

    def stream(self, purpose: str) -> np.random.Generator:
        """Random numbers that depend on the seed, the population's name and the purpose alone."""
        names = sorted(f"{name}={value}" for name, value in self.population.group.items() if value)
        return stream(self.seed, *names, purpose)

    def log_factors(self, log_sd: float, purpose: str) -> Floats:
        """Lognormal multipliers: 1 for the estimate, then one for each draw."""
        return lognormal_factors(log_sd, self.stream(purpose).standard_normal(self.draws))
