"""Several later surveys of one water, under any history of rules."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from fishlimits.core.arrays import Floats, Ints
from fishlimits.model.fit import Fit
from fishlimits.model.likelihood import Likelihood
from fishlimits.model.stock import Rules


@dataclass(frozen=True, eq=False, kw_only=True)
class _OneFuture(Fit):
    """Each year class keeps its strength and growth from one survey to the next."""

    years: Ints
    seed: int
    drawn: dict[str, Floats] = field(default_factory=dict)

    def _effects(self, name: str, years: Ints, rng: np.random.Generator) -> Floats:
        if name not in self.drawn:
            own = np.random.default_rng([self.seed, 0, len(self.drawn)])
            self.drawn[name] = super()._effects(name, self.years, own)
        return self.drawn[name][:, years - self.years[0]]


def later_surveys(
    fit: Fit, rules: Rules, fish: Mapping[int, float], shortest: float, seed: int
) -> list[Floats]:
    """The main gear's catch of so many ``fish`` in each year, by draw and length class.

    One ``seed`` gives the same year classes under any rules.
    """
    seen = replace(fit.model.seen, rules=rules)
    years = np.arange(min(fish) - seen.ages, max(fish) + 1)
    model = Likelihood(seen, fit.model.prior)
    future = _OneFuture(model, fit.mode, fit.repeated.values, years=years, seed=seed)
    return [
        future.next_survey(year, 0, count, shortest, np.random.default_rng([seed, year]))
        for year, count in fish.items()
    ]
