"""What a set of parameters says that each survey should show, and how likely the data then are.

Counts by length or age are negative binomial. Ages are taken given length, so that ageing a set
number from each class is no bias. Mean lengths and rates from elsewhere are log-normal.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from scipy import special

from fishlimits.core.arrays import Floats, Ints
from fishlimits.model.ageing_error import ageing_matrix
from fishlimits.model.observations import Catch, Observations
from fishlimits.model.parameters import Parameters
from fishlimits.model.priors import AT, CORE, Prior
from fishlimits.model.selectivity import selectivity_terms
from fishlimits.model.stock import Cohorts, NudgedCohorts, Stock

_STEP = 1e-5
# A class is never quite impossible, so that one stray fish cannot drag the whole fit.
_STRAYS = 0.01
# The share of ages that are slips of the pen, and may be anything.
_SLIPS = 0.005
# Thousands of ages from one occasion share their readers and places, and are worth about this.
_MOST_AGED = 600
_MEAN_CV, _MEAN_FLOOR = 0.11, 0.02
_LEAST_LOG = -50.0
_MISSED = AT["logit_missed_annuli"]

Kind = Literal["counts", "ages", "means", "rates"]


@dataclass(frozen=True, eq=False)
class Term:
    """A group of observations. Each is predicted on the log scale.

    ``weight`` multiplies the log-likelihood. For ages, ``total`` is the fish aged at that length.
    """

    kind: Kind
    seen: Floats
    weight: Floats | float
    total: Floats | float = 1.0
    catch: int = -1

    def log_likelihood(self, predicted: Floats, count_sd: float) -> Floats:
        """Up to a constant, summed over the last axis."""
        if self.kind == "ages":
            each = self.seen * predicted
        elif self.kind == "counts":
            size = count_sd**-2
            each = self.seen * predicted - (self.seen + size) * np.log1p(np.exp(predicted) / size)
        else:
            each = -0.5 * (self.seen - predicted) ** 2
        return np.asarray((self.weight * each).sum(axis=-1))

    def score(self, predicted: Floats, count_sd: float) -> tuple[Floats, Floats]:
        """The slope of the log-likelihood in each prediction, and its expected curvature."""
        if self.kind in ("means", "rates"):
            return self.weight * (self.seen - predicted), self.weight + 0 * predicted
        expected = self.total * np.exp(predicted)
        weight = self.weight / (1 + (self.kind == "counts") * expected * count_sd**2)
        return weight * (self.seen - expected), weight * expected


@dataclass(frozen=True, eq=False)
class Slopes:
    """The derivatives of one term's predictions, in the parameters at ``columns``."""

    columns: Ints
    values: Floats


class Likelihood:
    """The model of one population. Parameters are rows, so that many draws are one call."""

    def __init__(self, seen: Observations, prior: Prior) -> None:
        self.seen, self.prior, self.layout = seen, prior, Parameters(seen, prior)
        self.lengths = seen.classes.middles
        self.shapes = selectivity_terms(self.lengths, seen.classes.stock_length)
        self.catches = seen.catches
        whole = np.arange(seen.ages)
        self.age = np.array([whole + each.season for each in seen.occasions])
        self._time = np.array([each.year + each.season for each in seen.occasions])[:, None]
        self._unborn = np.array([(whole == 0) & (not each.has_young) for each in seen.occasions])
        self._aged = [np.flatnonzero(each.aged.any(axis=0)) for each in seen.occasions]
        self._lasting, at = lasting(self.age), self.layout
        # The parameters that each occasion's fish depend on, and how a catch depends on its own.
        self._columns = [
            np.r_[: len(CORE), at.year_growth[x], at.recruitment[x], at.cohort_growth[x]]
            for x in range(len(seen.occasions))
        ]
        self._linear = np.column_stack([self.shapes, self.shapes, np.ones(self.lengths.size)])
        self.terms = tuple(self._terms())

    def stock(self, values: Floats) -> Stock:
        """The fish and anglers that each row describes."""
        return self.prior.stock(values, self.seen.ages, self.seen.trips)

    def reading(self, values: Floats, classes: int = 0, slips: bool = True) -> Floats:
        """The ageing matrix of each row, for the data's own ``classes`` unless others are given."""
        missed = special.expit(values[:, _MISSED])
        seen, classes = self.seen, classes or self.seen.age_classes
        chance = ageing_matrix(seen.ages, classes, missed, seen.reader_cv)
        return (1 - _SLIPS) * chance + _SLIPS / classes if slips else chance

    def log_numbers(self, values: Floats, cohorts: type[Cohorts] = Cohorts) -> Floats:
        """The fish in the water, by length class, row, occasion and age, which is the quickest."""
        at = self.layout
        by_cohort = values[:, at.cohort_growth] * self._lasting.astype(values.dtype)
        size = np.exp(values[:, at.year_growth, None] + by_cohort)
        stock = self.stock(values[:, None, None])
        fish = cohorts.at(stock, self.age, self.lengths[:, None, None, None], size)
        logs = fish.log_alive(self.seen.rules, self._time)
        logs += values[:, at.recruitment] + (_LEAST_LOG * self._unborn).astype(values.dtype)
        return np.asarray(logs.clip(_LEAST_LOG, np.inf, out=logs))

    def numbers(self, values: Floats) -> Floats:
        """The same, not as logs, and by row, occasion, age and length class."""
        logs = self.log_numbers(values)
        return np.asarray(np.exp(logs, out=logs).transpose(1, 2, 3, 0))

    def log_selectivity(self, values: Floats, gear: int, catch: int | None = None) -> Floats:
        """By row and length class: a gear's lasting curve, or the one on a catch's own day."""
        weights = values[:, self.layout.gears[gear]]
        if catch is not None:
            weights = weights + values[:, self.layout.surveys[catch]]
        known = self.seen.gears[gear].curve
        curve = weights @ self.shapes.T + (0 if known is None else known)
        return np.asarray(np.clip(curve, -25, 25), dtype=values.dtype)

    def predict(self, values: Floats) -> list[Floats]:
        """Each term's predictions, a row for each row of ``values``."""
        return self._predicted(values, self.numbers(values), self.reading(values))

    def _predicted(self, values: Floats, numbers: Floats, reading: Floats) -> list[Floats]:
        whole, found = np.einsum("roal->rol", numbers), []
        for at, classes in enumerate(self._aged):
            if classes.size:
                read = (reading @ numbers[:, at] / whole[:, at, None]).take(classes, axis=2)
                found.append(np.log(read, out=read).reshape(len(values), -1))
        for number, (at, catch) in enumerate(self.catches):
            level = values[:, self.layout.levels[number], None]
            taken = np.exp(self.log_selectivity(values, catch.gear, number) + level)
            if catch.by == "length":
                counts = whole[:, at] * taken
            else:
                read = reading @ numbers[:, at] * taken[:, None]
                counts = read.sum(axis=2)
            found.append(np.log(counts[:, catch.used] + _STRAYS))
            if catch.mean_length is not None:
                found.append(np.log(read @ self.lengths / counts)[:, _has_mean(catch)])
        return found + self._rates(values)

    def around(self, values: Floats) -> tuple[list[Floats], Callable[[], list[Slopes]]]:
        """Each term's predictions at one set of parameters, and a way to their derivatives.

        The core and the size of the fish take finite differences; the rest enter the log linearly.
        """
        core = len(CORE)
        moved = np.tile(values, (core + 2, 1))
        moved[1 + np.arange(core), np.arange(core)] += _STEP
        moved[-1, self.layout.effects["year_growth"]] += _STEP
        logs = self.log_numbers(moved, NudgedCohorts)
        readings = self.reading(moved[[0, 1 + _MISSED]])
        numbers = np.exp(logs[:, :1]).transpose(1, 2, 3, 0)
        predicted = self._predicted(moved[:1], numbers, readings[:1])
        return [each[0] for each in predicted], partial(self._slopes, moved, logs, readings)

    def _slopes(self, moved: Floats, logs: Floats, readings: Floats) -> list[Slopes]:
        values, core, numbers = moved[0], len(CORE), np.exp(logs[:, 0]).swapaxes(0, 1)
        change = ((logs[:, 1:] - logs[:, :1]) / _STEP).transpose(2, 0, 3, 1)
        reading, misread = readings[0], (readings[1] - readings[0]) / _STEP
        of_ages, of_catches = [], []
        for number, classes in enumerate(self._aged):
            by_cohort = change[number, ..., -1] * self._lasting[number]
            here = _Occasion(numbers[number], change[number], by_cohort, reading, misread)
            if classes.size:
                of_ages.append(Slopes(self._columns[number], here.of_ages(classes)))
            for place, (occasion, catch) in enumerate(self.catches):
                if occasion == number:
                    of_catches += self._of_catch(here, values, place, catch)
        rates = [Slopes(np.arange(core), (x[1:-1] - x[0]).T / _STEP) for x in self._rates(moved)]
        return of_ages + of_catches + rates

    def _of_catch(
        self, here: "_Occasion", values: Floats, place: int, catch: Catch
    ) -> list[Slopes]:
        at = self.layout
        curve = self.log_selectivity(values[None], catch.gear, place)[0]
        taken = np.exp(curve + values[at.levels[place]])
        own = self._columns[self.catches[place][0]]
        columns = np.concatenate([own, at.gears[catch.gear], at.surveys[place], at.levels[[place]]])
        if catch.by == "length":
            counts = here.fish.sum(axis=1, keepdims=True)
            gain = np.hstack([here.gain(here.fish[:, None])[:, 0], counts * self._linear])
            return [Slopes(columns, (gain / (counts + _STRAYS / taken[:, None]))[catch.used])]
        read, gain = here.reading @ here.fish.T, here.gain(here.fish[:, None] * here.reading)
        gain[..., _MISSED] += here.fish @ here.misread.T
        gain = np.concatenate([gain.swapaxes(0, 1), read[..., None] * self._linear], axis=-1)
        gain *= taken[:, None]
        counts, of_counts = read @ taken, gain.sum(axis=1)
        found = [Slopes(columns, (of_counts / (counts + _STRAYS)[:, None])[catch.used])]
        if catch.mean_length is not None:
            of_sum = self.lengths @ gain / (read @ (taken * self.lengths))[:, None]
            found.append(Slopes(columns, (of_sum - of_counts / counts[:, None])[_has_mean(catch)]))
        return found

    def _rates(self, values: Floats) -> list[Floats]:
        if not self.seen.rates:
            return []
        stock = self.stock(values)
        return [np.log(np.column_stack([getattr(stock, each.name) for each in self.seen.rates]))]

    def _terms(self) -> Iterator[Term]:
        for occasion, classes in zip(self.seen.occasions, self._aged, strict=True):
            if classes.size:
                aged = occasion.aged[:, classes]
                total = np.broadcast_to(aged.sum(axis=0), aged.shape).ravel()
                yield Term("ages", aged.ravel(), 1 / (1 + aged.sum() / _MOST_AGED), total)
        for number, (_, catch) in enumerate(self.catches):
            yield Term("counts", catch.counts[catch.used], 1 / catch.dispersion, catch=number)
            if catch.mean_length is not None and catch.measured is not None:
                known = _has_mean(catch)
                variance = _MEAN_CV**2 / catch.measured[known] + _MEAN_FLOOR**2
                yield Term("means", np.log(catch.mean_length[known]), 1 / variance, catch=number)
        if rates := self.seen.rates:
            values, sds = np.array([(each.value, each.log_sd) for each in rates]).T
            yield Term("rates", np.log(values), sds**-2)


@dataclass(frozen=True, eq=False)
class _Occasion:
    """The ``fish`` by length and age, and the ``change`` in their log with the core and their size.

    ``by_cohort`` is the change with the growth of their own year class.
    """

    fish: Floats
    change: Floats
    by_cohort: Floats
    reading: Floats
    misread: Floats

    def gain(self, parts: Floats, classes: Ints | slice = slice(None)) -> Floats:
        """The slopes of sums over ages, given their ``parts`` by length, sum and age."""
        shared = parts @ self.change[classes]
        return np.concatenate([shared, parts, parts * self.by_cohort[classes, None]], axis=-1)

    def of_ages(self, classes: Ints) -> Floats:
        """The slopes of the log share of each age as read, within each of the length classes."""
        fish = self.fish[classes]
        share = fish / fish.sum(axis=1, keepdims=True)
        read = share @ self.reading.T
        slopes = self.gain(share[:, None] * (self.reading / read[..., None] - 1), classes)
        slopes[..., _MISSED] += share @ self.misread.T / read
        return slopes.swapaxes(0, 1).reshape(read.size, -1)


def lasting(age: Floats) -> Floats:
    """How much of a year class's head start still shows in its length at an age."""
    return np.asarray(np.maximum(age, 1) ** -0.5)


def _has_mean(catch: Catch) -> Ints:
    return np.flatnonzero(~np.isnan(np.asarray(catch.mean_length)))
