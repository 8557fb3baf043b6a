"""A stock of fish and its anglers, and how many of each age and length are left alive.

Time is counted in growing seasons, so a fish aged 2 is 2.0 in spring and nearly 3 in autumn.
Each fish keeps its rank in size for life. Its age and length therefore say when it passed every
length limit, and its survival has a closed form.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np

from fishlimits.core.arrays import Floats
from fishlimits.simulation.bags import Trips
from fishlimits.simulation.fishing import Anglers, Fishing
from fishlimits.simulation.regulations import Regulation

Rules = Sequence[tuple[float, Regulation]]
"""Each rule with the year in which it began, oldest first. The first has always held."""

_GROWING_DAYS = 100, 310
# Natural mortality stops rising below this share of the length at which M is stated.
_FRY = 0.3
MOST_LOG = 60
"""The most that a log may be, either way, for single precision to hold the number."""


def season_of(day_of_year: Floats | float) -> Floats:
    """The share of a year's growth that is done by a day, in the northern hemisphere."""
    first, last = _GROWING_DAYS
    share = np.clip((np.asarray(day_of_year, dtype=float) - first) / (last - first), 0, 1)
    return np.asarray((1 - np.cos(np.pi * share)) / 2)


@dataclass(frozen=True, kw_only=True, eq=False)
class Stock:
    """Each array has one element a draw.

    Length at age has an SD of ``length_sd`` + ``length_cv``·mean. Natural mortality is ``m`` at
    ``m_length``, and its share ``m_by_size`` goes with 1/length (Lorenzen 2000). ``f`` kills the
    fish that anglers may keep and that are at least ``smallest_kept``; from ``smallest_caught``
    the others are hooked as often, and some die of it. None lives to ``life_span``.
    """

    linf: Floats
    k: Floats
    t0: Floats
    length_sd: Floats
    length_cv: Floats
    m: Floats
    m_by_size: Floats
    m_length: Floats
    f: Floats
    smallest_kept: Floats
    smallest_caught: Floats
    release_mortality: Floats
    voluntary_release: Floats
    illegal_harvest: Floats
    life_span: float
    trips: Trips | None = None

    def take(self, which: Any) -> Self:
        """With every array indexed by ``which``, to choose draws or to add axes."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        arrays = {name: x[which] for name, x in values.items() if isinstance(x, np.ndarray)}
        return replace(self, **arrays)

    @property
    def z(self) -> Floats:
        """The total mortality of legal fish."""
        return self.m + self.f

    @cached_property
    def catch_rate(self) -> Floats:
        """The instantaneous rate at which fish are hooked."""
        return self.f / (1 - self.voluntary_release * (1 - self.release_mortality))

    @property
    def harvest_rate(self) -> Floats:
        """The part of ``f`` that is taken home."""
        return self.catch_rate * (1 - self.voluntary_release)

    @property
    def u(self) -> Floats:
        """The share of the legal fish alive at the start of a year that are taken home in it."""
        return np.asarray(self.harvest_rate * -np.expm1(-self.z) / self.z)

    def mean_length(self, age: Floats | float) -> Floats:
        """The mean length at an age, had no fish been taken."""
        # expm1 costs six times as much, and no length is small enough to need it.
        return np.asarray(self.linf * (1 - np.exp(self.k * (self.t0 - age))))

    def length_at(self, age: Floats | float, rank: Floats | float) -> Floats:
        """The length of a fish that is ``rank`` SDs above the mean."""
        return self.ranked(self.mean_length(age), rank)

    def ranked(self, mean: Floats, rank: Floats | float) -> Floats:
        """The same, at the age whose ``mean`` length this is."""
        return mean * (1 + self.length_cv * rank) + self.length_sd * rank

    def age_at(self, length: Floats | float, rank: Floats | float) -> Floats:
        """When a fish of this rank passes a length; beyond any life span if it never does."""
        share = (length - self.length_sd * rank) / (self.linf * (1 + self.length_cv * rank))
        return np.asarray(self.t0 - np.log((1 - share).clip(1e-30, 1)) / self.k)

    def m_at(self, length: Floats | float) -> Floats:
        """The natural mortality of the age whose mean length this is."""
        relative = self.m_length / np.maximum(length, _FRY * self.m_length)
        return np.asarray(self.m * (1 + self.m_by_size * (relative - 1)))

    def natural_hazard(self, age: Floats | float, mean: Floats | None = None) -> Floats:
        """∫ M dt from the age at which fish stop being fry; it is negative before that.

        Give the ``mean`` length at that age if it is at hand.
        """
        start, as_fry, less, bend, fry = self._hazard_terms
        since, mean = age - start, self.mean_length(age) if mean is None else mean
        curved = np.log((mean / fry).clip(1, math.inf))
        return np.asarray(as_fry * since + less * since.clip(0, math.inf) + bend * curved)

    @cached_property
    def _hazard_terms(self) -> tuple[Floats, ...]:
        """∫ L∞/L dt is t + log(L)/K, and fry are a ``share`` of L∞."""
        share = np.minimum(_FRY * self.m_length / self.linf, 0.5)
        sized = self.m * self.m_by_size * self.m_length / self.linf
        as_fry = self.m * (1 - self.m_by_size) + sized / share
        start = self.t0 - np.log1p(-share) / self.k
        return start, as_fry, sized - sized / share, sized / self.k, share * self.linf

    def bands(self, rule: Regulation, over_share: Floats | None = None) -> list["Band"]:
        """The ranges of length within which every hooked fish has one fate, shortest first."""
        anglers = Anglers(
            voluntary_release=self.voluntary_release,
            illegal_harvest=self.illegal_harvest,
            over_share=over_share,
            trips=self.trips,
        )
        fishing, kind = Fishing(rule, 1.0, anglers), self.f.dtype
        edges = sorted(fishing.lengths() - {math.inf})
        starts = [self.smallest_caught, *(np.maximum(self.smallest_kept, x) for x in edges)]
        shares = [np.zeros(1, kind), *(fishing.share_kept(x).astype(kind) for x in edges)]
        return [
            Band(low, high, kept, kept + (1 - kept) * self.release_mortality)
            for low, high, kept in zip(starts, [*starts[1:], None], shares, strict=True)
        ]


@dataclass(frozen=True, eq=False)
class Band:
    """Of the fish hooked from ``low`` to ``high`` mm, the shares that are kept and killed."""

    low: Floats
    high: Floats | None
    kept: Floats
    killed: Floats


def fishing_hazard(
    bands: Sequence[Band],
    time_over: Callable[[Floats], Floats],
    rate: Floats,
    ago: tuple[Floats | float, Floats | float] | None = None,
) -> Floats:
    """From being hooked at a ``rate``, given how long fish have been over any length.

    A rule that has not always held ended and began so long ``ago``.
    """
    total, before = None, np.zeros(1, rate.dtype)
    for band in bands:
        step, before = band.killed - before, band.killed
        if step.any():
            time = time_over(band.low)
            if ago is not None:
                time = time.clip(*ago) - ago[0]
            time *= step * rate
            total = time if total is None else np.add(total, time, out=total)
    return np.zeros(1, rate.dtype) if total is None else total


@dataclass(frozen=True, eq=False)
class Cohorts:
    """Fish by length class and age, before fishing. ``to_grow`` is the mm that each has left.

    Lengths are the first axis. The caller lays out those of the stock's draws and the ages.
    """

    stock: Stock
    age: Floats
    lengths: Floats
    to_grow: Floats
    log_unfished: Floats

    @classmethod
    def at(cls, stock: Stock, age: Floats, lengths: Floats, size: Floats | float = 1.0) -> Self:
        """``lengths`` are the middles of equal classes, and ``size`` scales each age's growth."""
        assert lengths.size == len(lengths)
        age, lengths = age.astype(stock.f.dtype), lengths.astype(stock.f.dtype)
        mean = stock.mean_length(age)
        sd = stock.length_sd + stock.length_cv * mean.clip(0, math.inf)
        sd = np.sqrt(sd**2 + _width(lengths) ** 2 / 12)
        rank = lengths / (size * sd)
        rank -= mean / sd
        to_grow = rank * stock.length_cv
        to_grow += 1
        to_grow.clip(0.1, math.inf, out=to_grow)
        to_grow *= size * stock.linf * np.exp(-np.minimum(stock.k * (age - stock.t0), MOST_LOG))
        rank *= rank
        rank *= -0.5
        rank -= stock.natural_hazard(age, mean) + np.log(size * sd)
        return cls(stock, age, lengths, to_grow, rank)

    def time_over(self, length: Floats) -> Floats:
        """K times the years since they passed a length. A fit spends most of its time here."""
        width = _width(self.lengths)
        past = self.lengths + width / 2 - length
        longer = np.count_nonzero(past.reshape(len(past), -1).max(axis=1) <= 0)
        past, time = past[longer:], np.empty_like(self.to_grow)
        # The mean over each class, which leaves the likelihood no corner at a limit.
        beyond = past.clip(0, width) ** 2 / (2 * width) + (past - width).clip(0, math.inf)
        time[:longer], passed = 0, np.divide(beyond, self.to_grow[longer:], out=time[longer:])
        passed += 1
        self._take_logs(passed)
        return time

    @staticmethod
    def _take_logs(values: Floats) -> None:
        np.log(values, out=values)

    def fished(
        self,
        bands: Sequence[Band],
        rate: Floats,
        ago: tuple[Floats | float, Floats | float] | None = None,
    ) -> Floats:
        """Their ``fishing_hazard``."""
        k = self.stock.k
        return fishing_hazard(bands, self.time_over, rate / k, ago and (k * ago[0], k * ago[1]))

    def log_alive(self, rules: Rules, time: Floats | float) -> Floats:
        """The log of the number left from each recruit, at a time such as 2024.1."""
        stock, logs = self.stock, self.log_unfished
        born, last = np.min(time - self.age), np.max(time)
        years = [-math.inf, *(year for year, _ in rules[1:]), math.inf]
        for (start, end), (_, rule) in zip(pairwise(years), rules, strict=True):
            if start < last and end > born:
                ended, began = (np.maximum(time - x, 0).astype(logs.dtype) for x in (end, start))
                ago = None if start <= born and end >= last else (ended, began)
                logs = logs - self.fished(stock.bands(rule), stock.catch_rate, ago)
        return logs


class NudgedCohorts(Cohorts):
    """For finite differences: rows, the second axis, so near the first that a log is a line."""

    @staticmethod
    def _take_logs(values: Floats) -> None:
        first = values[:, :1].copy()
        values /= first
        values += np.log(first) - 1


def _width(middles: Floats) -> float:
    return float(middles.flat[1] - middles.flat[0])
