"""Where a rule leads once recruitment, growth and effort have long been steady."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any, Literal, Self

import numpy as np

from fishlimits.core.arrays import Floats, ratio
from fishlimits.model.observations import LengthClasses
from fishlimits.model.stock import MOST_LOG, Band, Cohorts, Stock, fishing_hazard
from fishlimits.simulation.life import normal_steps
from fishlimits.simulation.regulations import Range, Regulation

_GROUPS = 11
_NODES, _WEIGHTS = np.array(np.polynomial.legendre.leggauss(5))[..., None]
_OVER_ROUNDS = 4

Fate = Literal["alive", "caught", "kept"]


@dataclass(frozen=True, eq=False)
class Sampling:
    """How a gear shows the fish: in a ``season``, with a ``selectivity`` by draw and class."""

    classes: LengthClasses
    season: float
    has_young: bool
    selectivity: Floats


@dataclass(frozen=True, eq=False)
class Eggs:
    """Half of the fish spawn from ``length``, and 95% from ``length_95``.

    Their eggs go with length to a ``power``, or if that is None, with their weight.
    """

    length: Floats
    length_95: Floats | None = None
    power: float | None = None


@dataclass(frozen=True, eq=False)
class Fishery:
    """A stock under today's ``rule``, draw by draw, with log10 g = ``log_a`` + ``b``·log10 mm.

    Sizes are judged as ``sampling`` shows them, or with none, as they are in the water.
    """

    stock: Stock
    rule: Regulation
    log_a: Floats
    b: Floats
    eggs: Eggs
    sampling: Sampling | None = None

    def take(self, draws: Any) -> Self:
        """Some of the draws."""
        eggs, sampling = self.eggs, self.sampling
        most = None if eggs.length_95 is None else eggs.length_95[draws]
        return replace(
            self,
            stock=self.stock.take(draws),
            log_a=self.log_a[draws],
            b=self.b[draws],
            eggs=Eggs(eggs.length[draws], most, eggs.power),
            sampling=sampling and replace(sampling, selectivity=sampling.selectivity[draws]),
        )

    def changed(self, **values: Floats) -> Self:
        """With other values in its stock."""
        return replace(self, stock=replace(self.stock, **values))  # type: ignore[arg-type]

    def under(self, rule: Regulation, effort: Floats | float = 1.0) -> "LongRun":
        """The long run under any rule, with anglers fishing ``effort`` times as hard as today."""
        stock, share = self.stock, None
        rate = (stock.catch_rate * effort).astype(stock.f.dtype)
        if rule.over and stock.trips:
            # How often "1 over" binds depends on how common large fish are, and that on the rule.
            share = np.ones_like(rate)
            for _ in range(_OVER_ROUNDS):
                run = LongRun(self, rule, rate, share)
                large = run.harvest_above(rule.over[1])
                chance = ratio(large / share, large / share + run.harvest - large, 0.0)
                share = stock.trips.share_of_large_kept(rule.over[0], chance, rule.bag)
        return LongRun(self, rule, rate, share)

    @cached_property
    def today(self) -> "LongRun":
        """The long run if nothing changes."""
        return self.under(self.rule)

    @cached_property
    def f(self) -> Floats:
        """The fishing mortality of the most fished sizes: legal fish, unless none is."""
        return self.stock.catch_rate * self.share("killed")

    @property
    def z(self) -> Floats:
        """Their total mortality."""
        return self.stock.m + self.f

    @property
    def u(self) -> Floats:
        """The share of those alive at the start of a year that are taken home in it."""
        rate = self.stock.catch_rate * self.share("kept")
        return np.asarray(rate * ratio(-np.expm1(-self.z), self.z, 1.0))

    def share(self, fate: Literal["kept", "killed"]) -> Floats:
        """The share of the hooked fish of those sizes that meet a fate."""
        return np.asarray(reduce(np.maximum, (getattr(x, fate) for x in self.today.bands)))

    @cached_property
    def ranks(self) -> Floats:
        """Of the growth groups. Their arrays go by group, age and draw, which is the quickest."""
        return normal_steps(_GROUPS)[0][:, None, None].astype(self.stock.f.dtype)

    def age_at(self, length: Floats | float) -> Floats:
        """When each group passes a length, or else its life span. Rules share most of these."""
        key = np.asarray(length).tobytes()
        if key not in self._passed:
            ages = self.stock.age_at(length, self.ranks)
            self._passed[key] = ages.clip(-math.inf, self.stock.life_span)
        return self._passed[key]

    @cached_property
    def _passed(self) -> dict[bytes, Floats]:
        return {}

    @cached_property
    def birthdays(self) -> Floats:
        """The ages at which fish spawn."""
        return np.arange(1, math.floor(self.stock.life_span) + 1, dtype=self.stock.f.dtype)[:, None]

    @cached_property
    def eggs_laid(self) -> Floats:
        """By one recruit on each birthday, were there no fishing."""
        stock, half, most = self.stock, self.eggs.length, self.eggs.length_95
        mean = stock.mean_length(self.birthdays)
        length = stock.ranked(mean, self.ranks)
        most = 1.1 * half if most is None else most
        odds = np.exp(((half - length) * (math.log(19) / (most - half))).clip(-MOST_LOG, MOST_LOG))
        power = self.b if self.eggs.power is None else self.eggs.power
        alive = _survival(stock.natural_hazard(self.birthdays, mean))
        return np.asarray(_raised(length / stock.m_length, power) / (1 + odds) * alive)

    @cached_property
    def unfished_eggs(self) -> Floats:
        """Eggs per recruit with no fishing."""
        return _over_groups(self.eggs_laid)

    @cached_property
    def sampled(self) -> Cohorts:
        """The fish at the time of the survey, by length class, age and draw."""
        assert self.sampling
        age = np.arange(not self.sampling.has_young, self.stock.life_span) + self.sampling.season
        return Cohorts.at(self.stock, age[:, None], self.sampling.classes.middles[:, None, None])

    @cached_property
    def time_fished(self) -> list[Floats]:
        """Their ``time_over`` the lengths at which they are hooked, and kept."""
        lengths = self.stock.smallest_caught, self.stock.smallest_kept
        return [self.sampled.time_over(each) for each in lengths]


@dataclass(frozen=True, eq=False)
class LongRun:
    """Amounts are for each recruit, so they mean something only beside another rule's.

    With ``since``, it is the fishery so many years after this rule took the place of today's.
    With ``seen``, sizes are judged in that catch by length class, and not in the long run's own.
    """

    fishery: Fishery
    rule: Regulation
    catch_rate: Floats
    over_share: Floats | None = None
    since: float | None = None
    seen: Floats | None = None
    _shared: dict[Any, Any] = field(default_factory=dict, repr=False)

    def at_f(self, f: Floats) -> Self:
        """The same rule, fished as hard as gives this ``Fishery.f`` under today's."""
        return replace(self, catch_rate=ratio(f, self.fishery.share("killed"), 0.0).astype(f.dtype))

    def after(self, years: float) -> Self:
        """On the way to this long run from today's."""
        return replace(self, since=years, _shared={})

    def size_ratio(self, length: float, stock: float) -> Floats:
        """PSD or RSD: the percentage of fish of ``stock`` length that are at least ``length``."""
        return 100 * ratio(self.shown(((length, math.inf),)), self.shown(((stock, math.inf),)))

    def mean_size(self, ranges: tuple[Range, ...], weight: bool = False) -> Floats:
        """The mean length in mm, or weight in g, of the fish within the ranges."""
        fishery = self.fishery
        total = self.shown(ranges, fishery.b if weight else 1.0)
        return ratio(total * (10**fishery.log_a if weight else 1), self.shown(ranges))

    def shown(self, ranges: tuple[Range, ...], power: Floats | float = 0.0) -> Floats:
        """Σ length^power over the fish within the ranges, as sizes are judged."""
        sampling = self.fishery.sampling
        if sampling is None:
            return sum((self._total("alive", *x, power) for x in ranges), 0 * self.catch_rate)
        edges, total = sampling.classes.edges, np.zeros(len(self.catch_rate))
        for low, high in ranges:
            each = self.survey
            if isinstance(power, np.ndarray) or power:
                ends = np.clip([[low], [high]], edges[:-1], edges[1:])
                each = each * ends.mean(axis=0) ** np.reshape(power, (-1, 1))
            total += each @ sampling.classes.share(low, high)
        return total

    @cached_property
    def survey(self) -> Floats:
        """What the gear would catch, by draw and length class."""
        if self.seen is not None:
            return self.seen
        assert self.fishery.sampling
        return np.asarray(self.by_age().sum(axis=1) * self.fishery.sampling.selectivity)

    def by_age(self) -> Floats:
        """The fish in the water at the time of the survey, by draw, age and length class."""
        fish = self.fishery.sampled
        if self.since is not None:
            logs = fish.log_unfished - self._fished(fish.fished)
        else:
            if "exposed" not in self._shared:
                self._shared["exposed"] = self._exposed(fish)
            logs = -self.catch_rate * self._shared["exposed"]
            logs += fish.log_unfished
        return np.asarray(np.exp(logs.clip(-MOST_LOG, math.inf, out=logs), out=logs).T)

    def number(self, above: float = 0.0) -> Floats:
        """Fish at least this long in the water, on average over the year."""
        return self._total("alive", above)

    def catch(self, above: float = 0.0) -> Floats:
        """Captures, kept or not, of fish at least this long."""
        return self._total("caught", above)

    def harvest_above(self, length: float) -> Floats:
        """Fish taken home at this length or more."""
        return self._total("kept", length)

    @property
    def harvest(self) -> Floats:
        """Fish taken home, legally or not."""
        return self.harvest_above(0.0)

    @property
    def yield_kg(self) -> Floats:
        """The weight of the harvest."""
        return self._kilograms("kept", 0.0)

    def biomass_kg(self, above: float = 0.0) -> Floats:
        """The weight of the fish that ``number`` counts."""
        return self._kilograms("alive", above)

    @cached_property
    def eggs(self) -> Floats:
        """The eggs laid on each birthday, in no particular unit."""
        fishery = self.fishery
        return _over_groups(_survival(self._fished_by(fishery.birthdays)) * fishery.eggs_laid)

    @property
    def spr(self) -> Floats:
        """Eggs per recruit as a share of those with no fishing (Goodyear 1993)."""
        return ratio(self.eggs, self.fishery.unfished_eggs)

    def _kilograms(self, fate: Fate, above: float) -> Floats:
        total = self._total(fate, above, math.inf, self.fishery.b)
        return np.asarray(total * 10**self.fishery.log_a / 1000)

    def _total(
        self, fate: Fate, low: float, high: float = math.inf, power: Floats | float = 0.0
    ) -> Floats:
        """∫ rate · N · length^power dt while fish are between two lengths."""
        stock = self.fishery.stock
        unhooked = Band(0 * stock.f, stock.smallest_caught, *np.zeros((2, 1)))
        total, weighed = np.zeros(len(self.catch_rate)), np.any(power)
        for at, band in enumerate((unhooked, *self.bands)):
            rate = band.kept if fate == "kept" else np.array(fate == "alive" or at > 0)
            if rate.any() and (band.high is None or (band.high > np.maximum(band.low, low)).any()):
                years, mean = self._stretch(at, band, low, high)
                if weighed:
                    # Small logs keep their precision.
                    length = stock.ranked(mean, self.fishery.ranks) / stock.m_length
                    years = years * _raised(length, power)
                total += rate * _over_groups(years)
        total *= stock.m_length**power if weighed else 1
        return total if fate == "alive" else total * self.catch_rate

    def _stretch(self, at: int, band: Band, low: float, high: float) -> tuple[Floats, Floats]:
        """The fish-years at each of Gauss's points across one band, and the mean lengths then."""
        low = 0.0 if (band.low >= low).all() else low
        if (at, low, high) not in self._stretches:
            stock, passed = self.fishery.stock, self.fishery.age_at
            top = high if band.high is None else np.minimum(band.high, high)
            first = passed(np.maximum(band.low, low))
            years = (passed(top) - first).clip(0, math.inf)
            # Points crowd where fish still are, which makes five enough for a whole life.
            f = self.catch_rate * band.killed
            pace, kind = (stock.m + f + 0.05) / 2, stock.f.dtype
            reach = 1 - np.exp(-pace * years)
            left = 1 - reach * ((_NODES + 1) / 2).astype(kind)
            within = np.log(left) / -pace
            age = first + within
            steady, mean = self.since is None, stock.mean_length(age)
            fished = self._fished_by(first) + f * within if steady else self._fished_by(age)
            alive = _survival(stock.natural_hazard(age, mean) + fished)
            lived = alive * (reach / pace * (_WEIGHTS / 2).astype(kind)) / left
            self._stretches[at, low, high] = lived, mean
        return self._stretches[at, low, high]

    def _exposed(self, fish: Cohorts) -> Floats:
        """The hazard for each unit of the catch rate. Two bands start alike under every rule."""
        hooked, wanted, *rest = self.bands
        times, k = self.fishery.time_fished, fish.stock.k
        total = times[0] * (hooked.killed / k)
        total += times[1] * ((wanted.killed - hooked.killed) / k)
        rest = [replace(each, killed=each.killed - wanted.killed) for each in rest]
        total += fish.fished(rest, np.ones_like(k))
        return total

    def _fished_by(self, age: Floats) -> Floats:
        """The hazard that each growth group has met from fishing by an age."""

        def years_over(length: Floats) -> Floats:
            return (age - self.fishery.age_at(length)).clip(0, math.inf)

        return self._fished(lambda bands, rate, ago: fishing_hazard(bands, years_over, rate, ago))

    def _fished(self, hazard: Callable[..., Floats]) -> Floats:
        """Under this rule, and under today's before it began."""
        if self.since is None:
            return hazard(self.bands, self.catch_rate, None)
        today = self.fishery.today
        before = hazard(today.bands, today.catch_rate, (self.since, math.inf))
        return before + hazard(self.bands, self.catch_rate, (0.0, self.since))

    @cached_property
    def _stretches(self) -> dict[tuple[int, float, float], tuple[Floats, Floats]]:
        return {}

    @cached_property
    def bands(self) -> list[Band]:
        """The fate of hooked fish of each size."""
        return self.fishery.stock.bands(self.rule, self.over_share)


def _survival(hazard: Floats) -> Floats:
    return np.asarray(np.exp(-hazard.clip(-math.inf, MOST_LOG)))


def _raised(length: Floats, power: Floats | float) -> Floats:
    """Twice as quick as ``**``. A length under 0 is all but 0."""
    return np.asarray(np.exp(power * np.log(length.clip(1e-6, math.inf))))


def _over_groups(values: Floats) -> Floats:
    """The sum over ages, and the mean over growth groups."""
    return np.asarray(normal_steps(_GROUPS)[1] @ values.sum(axis=1))
