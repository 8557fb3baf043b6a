"""A fitted population: its draws, and what they say of the surveys past and to come."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fishlimits.core.arrays import Floats, Ints
from fishlimits.model import selectivity
from fishlimits.model.likelihood import Likelihood, lasting
from fishlimits.model.long_run import Sampling
from fishlimits.model.observations import Catch, Occasion
from fishlimits.model.posterior import Mode
from fishlimits.model.stock import MOST_LOG, Cohorts, Stock

# Failed and huge year classes are commoner than a normal curve allows: the degrees of freedom of t.
_TAILS = 5
FEW_DRAWS = 119
_FUTURES = 4


@dataclass(frozen=True, eq=False)
class Fit:
    """``values`` has a row for the estimate, and then one for each draw."""

    model: Likelihood
    mode: Mode
    values: Floats

    @cached_property
    def stock(self) -> Stock:
        """The fish and anglers."""
        return self.model.stock(self.values)

    @cached_property
    def usual_stock(self) -> Stock:
        """The same in an average year, whose sizes hold good and poor years' growth together."""
        stock, sd, age = self.stock, self.mode.variation, self.model.prior.middle_age
        among = (
            sd["year_growth"] ** 2 + (sd["cohort_growth"] * float(lasting(np.asarray(age)))) ** 2
        )
        spread = stock.length_sd / stock.mean_length(age) + stock.length_cv
        wider = np.sqrt(1 + among / spread**2)
        return replace(stock, length_sd=wider * stock.length_sd, length_cv=wider * stock.length_cv)

    @cached_property
    def numbers(self) -> Floats:
        """The fish in the water by draw, occasion, age and length class."""
        return self.model.numbers(self.values)

    @cached_property
    def few(self) -> Self:
        """With only draws enough for the limits of a figure on which no probability rests."""
        return replace(self, values=self.values[: FEW_DRAWS + 1])

    @cached_property
    def repeated(self) -> Self:
        """With each draw several times, to meet several futures: chance is most of a forecast."""
        return replace(self, values=np.vstack([self.values[0], *[self.values[1:]] * _FUTURES]))

    def latest(self, gear: int) -> tuple[Occasion, Catch] | None:
        """A gear's last catch in the season in which it has caught most."""
        seen = self.model.seen
        own = [(seen.occasions[at], each) for at, each in self.model.catches if each.gear == gear]

        def in_season(pair: tuple[Occasion, Catch]) -> tuple[float, int]:
            alike = (each for at, each in own if abs(at.season - pair[0].season) < 0.3)
            return sum(each.counts.sum() for each in alike), pair[0].year

        return max(own, key=in_season, default=None)

    def sampling(self, gear: int = 0) -> Sampling:
        """How a gear shows the fish in a usual survey."""
        found = self.latest(gear)
        occasion = found[0] if found else self.model.seen.occasions[-1]
        curve = np.exp(self.model.log_selectivity(self.values, gear))
        return Sampling(self.model.seen.classes, occasion.season, occasion.has_young, curve)

    def caught(self, number: int) -> Floats:
        """What one catch was expected to hold, by draw, true age and length class."""
        at, _ = self.model.catches[number]
        return np.asarray(self.numbers[:, at] * self._taken(number)[:, None])

    @cached_property
    def expected(self) -> list[Floats]:
        """The same for every catch, with all ages together."""
        whole, catches = self.numbers.sum(axis=2), enumerate(self.model.catches)
        return [whole[:, at] * self._taken(number) for number, (at, _) in catches]

    def _taken(self, number: int) -> Floats:
        """The share of the fish in each length class that one catch took, by draw."""
        gear, level = self.model.catches[number][1].gear, self.model.layout.levels[number]
        logs = self.model.log_selectivity(self.values, gear, number) + self.values[:, level, None]
        return np.asarray(np.exp(logs))

    def surveyed(self) -> Floats:
        """The main gear's catches together by length class; as fitted, where counted by age."""
        catches = ((at, each) for at, (_, each) in enumerate(self.model.catches) if not each.gear)
        whole = (
            each.counts if each.by == "length" and each.used.all() else self.few.expected[at][0]
            for at, each in catches
            if each.used.any()
        )
        return sum(whole, 0 * self.model.lengths)

    def length_at_age(self) -> Floats:
        """By draw and age as read, the mean length of such fish as the main gear's surveys catch.

        An age that no survey can have caught is NaN.
        """
        model = self.model
        own = [at for at, (_, catch) in enumerate(model.catches) if catch.gear == 0]
        usual = np.exp(model.log_selectivity(self.values, 0))[:, None]
        fish = sum(map(self.caught, own)) if own else self.numbers.sum(axis=1) * usual
        sums = fish @ np.column_stack([np.ones_like(model.lengths), model.lengths])
        read = model.reading(self.values, model.seen.ages + 1, slips=False)[:, :-1] @ sums
        means = read[..., 1] / np.maximum(read[..., 0], 1e-30)
        if not any(each.has_young for each in model.seen.occasions):
            means[:, 0] = np.nan
        return np.asarray(means)

    def variation_draws(self, name: str, rng: np.random.Generator) -> Floats:
        """The SD of one kind of random effect: the estimate, then draws."""
        df = self.mode.evidence[name]
        spread = np.sqrt(df / rng.chisquare(df, len(self.values) - 1))
        return np.asarray(self.mode.variation[name] * np.append(1, spread))

    def next_survey(
        self, year: int, gear: int, fish: float, shortest: float, rng: np.random.Generator
    ) -> Floats:
        """By draw and length class, a survey's catch of so many ``fish`` from ``shortest`` up."""
        model, values = self.model, self.values
        found = self.latest(gear)
        assert found
        occasion, catch = found
        whole = np.arange(not occasion.has_young, model.seen.ages)
        age, born = np.asarray(whole + occasion.season, float), year - whole

        strength = self._effects("recruitment", born, rng)
        size = self._effects("cohort_growth", born, rng) * lasting(age)
        size += self._effects("year_growth", np.array([year]), rng)
        stock = self.stock.take((slice(None), None))
        cohorts = Cohorts.at(stock, age, model.lengths[:, None, None], np.exp(size))
        logs = cohorts.log_alive(model.seen.rules, year + occasion.season) + strength
        alive = np.exp(np.maximum(logs, -MOST_LOG)).sum(axis=2).T
        noise = rng.standard_normal((len(values), selectivity.TERMS)) * selectivity.AMONG_SURVEYS
        noise *= self.variation_draws("survey", rng)[:, None]
        curve = model.log_selectivity(values, gear) + noise @ model.shapes.T
        expected = alive * np.exp(np.clip(curve, -25, 25))
        expected *= rng.gamma(self.mode.variation["count"] ** -2, size=expected.shape)
        expected *= model.seen.classes.share(shortest) > 0
        independent = max(math.ceil(fish / catch.dispersion), 1)
        shares = expected / expected.sum(axis=1, keepdims=True)
        return rng.multinomial(independent, shares).astype(float)

    def _effects(self, name: str, years: Ints, rng: np.random.Generator) -> Floats:
        """Random effects in any years, given those that were fitted."""
        layout = self.model.layout
        known = layout.years_of(name)
        whole = layout.covariance(name, np.r_[known, years])
        between, new = whole[: known.size, known.size :], whole[known.size :, known.size :]
        weights = layout.unit_precisions[name] @ between
        left = np.linalg.cholesky(new - between.T @ weights + 1e-9 * np.eye(years.size))
        noise = rng.standard_t(_TAILS, (len(self.values), years.size)) @ left.T
        noise *= self.variation_draws(name, rng)[:, None]
        return np.asarray(self.values[:, layout.effects[name]] @ weights + noise)
