"""Learning from many waters what one water is likely to be like.

Each water is first fitted alone, and what its own fish said is kept as a normal likelihood. The
mean and covariance among waters are then found by EM, starting from the species' prior.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fishlimits.core.arrays import Bools, Floats, Ints
from fishlimits.model.posterior import Mode, Start
from fishlimits.model.priors import AT, CORE, NAMES, Prior

# M is left out. Surveys cannot tell it from selectivity, and many waters would only add up the
# model's faults; mortality is learned as F.
LIFE = (*CORE[: AT["log_m"]], "cube_root_f")
SELECTIVITY = NAMES[len(CORE) :]
LEARNED = (*LIFE, *SELECTIVITY)
_AT = np.array([AT[name] for name in LEARNED])

# Of the species' prior variance, the share that is taken to lie among waters. The rest is doubt
# about their mean.
_AMONG_WATERS = 0.5
# The species' spread counts as this many waters.
_WORTH = 8
# Waters share the model's faults, so however many there are, they count as fewer than this.
# Otherwise slight hints would add up to certainty about F and selectivity, which surveys confound.
_MOST_WORTH = 10
# Lengths alone confuse growth with selectivity, and alike in every water. So all the waters with
# fewer aged fish than this count together as so many, and cannot outvote those with ages.
FEWEST_AGED, _UNAGED_WORTH = 5, 3.0
# The variance of the species' mean growth, in its own SDs: the waters may overrule it freely.
_GROWTH_FREEDOM = 4.0
_ROUNDS = 25
# Leaving each water out of the covariance in turn costs the square of their number. Past this,
# they are left out several at a time.
_MOST_WORK, _FEWEST_FOLDS = 1000, 6
# Information under this share of the prior's is not worth keeping.
_SLIGHT = 0.01


@dataclass(frozen=True, eq=False)
class Evidence:
    """What one water's own fish say of ``LIFE`` and of its main ``gear``'s selectivity.

    At ``estimate`` + d the log-likelihood is ``slope``·d − |``root`` d|²/2. ``squares`` over
    ``settled`` is the variance of each kind of random effect.
    """

    gear: str
    estimate: Floats
    slope: Floats
    root: Floats
    squares: Mapping[str, float]
    settled: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Spread:
    """What a further water is likely to be like: ``LIFE``, then each of ``gears``' selectivity."""

    gears: tuple[str, ...]
    mean: Floats
    covariance: Floats
    variation: Mapping[str, float]

    def prior_for(self, usual: Prior, gear: str) -> Prior:
        """The species' prior, with what the other waters have shown put in its place."""
        own = _places(self.gears, gear)
        at = _AT[: own.size]
        mean, covariance = usual.mean.copy(), usual.covariance.copy()
        mean[at], covariance[np.ix_(at, at)] = self.mean[own], self.covariance[np.ix_(own, own)]
        return replace(usual, mean=mean, covariance=covariance, variation=self.variation)


@dataclass(frozen=True, eq=False)
class Borrowed:
    """What a water takes from other ``waters``, some ``with_ages``, and where its fit may start."""

    spread: Spread
    waters: int
    with_ages: int
    start: Start | None = None


def evidence_of(mode: Mode, prior: Prior, gear: str) -> Evidence:
    """The posterior with the prior taken out. With no ``gear``, selectivity is left out too."""
    at = _AT if gear else _AT[: len(LIFE)]
    after, before = (np.linalg.inv(x[np.ix_(at, at)]) for x in (mode.covariance, prior.covariance))
    sd = prior.sd[at]
    sizes, axes = np.linalg.eigh((after - before) * np.outer(sd, sd))
    kept = sizes > _SLIGHT
    root = np.linalg.qr((axes[:, kept] * np.sqrt(sizes[kept])).T / sd, mode="r")
    worth = prior.variation_worth
    squares = {
        name: mode.evidence[name] * each**2 - worth * prior.variation[name] ** 2
        for name, each in mode.variation.items()
    }
    settled = {name: each - worth for name, each in mode.evidence.items()}
    slope = before @ (mode.values[at] - prior.mean[at])
    return Evidence(gear, mode.values[at], slope, np.asarray(root), squares, settled)


class Lender(NamedTuple):
    """One water's evidence, and how many of its fish were ``aged``."""

    name: str
    evidence: Evidence
    aged: float


class Lenders:
    """Many waters, of which one may be there several times."""

    def __init__(self, waters: Sequence[Lender], usual: Prior) -> None:
        found = [each.evidence for each in waters]
        names, self._which = np.unique([each.name for each in waters], return_inverse=True)
        aged = np.array([each.aged >= FEWEST_AGED for each in waters])
        self._kinds = np.array([aged, ~aged], dtype=float)
        self._numbers = {name: at for at, name in enumerate(names.tolist())}
        self._folds = max(_MOST_WORK // len(found), _FEWEST_FOLDS)
        self._usual, self._gears = usual, tuple(sorted({each.gear for each in found} - {""}))
        at = np.r_[_AT[: len(LIFE)], np.tile(_AT[len(LIFE) :], len(self._gears))]
        # Everything below is in the species' own SDs, about its mean.
        self._centre, self._scale = usual.mean[at], usual.sd[at]
        self._information = np.zeros((len(found), at.size, at.size))
        self._pull = np.zeros((len(found), at.size))
        for row, each in enumerate(found):
            own = _places(self._gears, each.gear)
            root, off = each.root * self._scale[own], each.estimate - self._centre[own]
            self._information[row][np.ix_(own, own)] = root.T @ root
            self._pull[row, own] = each.slope * self._scale[own] + root.T @ each.root @ off
        self._before = np.diag(1 / np.where(at < AT["log_m"], _GROWTH_FREEDOM, 1 - _AMONG_WATERS))
        self._variation = np.array(
            [[(x.squares[name], x.settled[name]) for name in usual.variation] for x in found]
        )
        self._learned: dict[int, tuple[Floats, Floats, Floats]] = {}

    def count(self, without: str | None = None) -> int:
        """How many waters there are, besides one."""
        return len(self._numbers) - (without in self._numbers)

    def lend(self, to: str, start: Start | None) -> Borrowed:
        """What one water takes from the others."""
        aged = set(self._which[self._kinds[0] > 0].tolist()) - {self._numbers.get(to)}
        return Borrowed(self.spread(to), self.count(to), len(aged), start)

    def spread(self, without: str | None = None) -> Spread:
        """The spread among the waters. The fish of the one left out have no part in it."""
        number = -1 if without is None else self._numbers.get(without, -1)
        among, weight, says = self._learn(number % self._folds if number >= 0 else -1)
        own, usual = self._which == number, self._usual
        own_weight, own_says = self._summed(among, own)
        shares = self._shares(~own)
        share = shares @ self._kinds * ~own
        worth = 1 / (1 + (share.sum() - 1) / _MOST_WORTH)
        unsure = np.linalg.inv(self._before + worth * np.tensordot(shares, weight - own_weight, 1))
        mean = worth * unsure @ (shares @ (says - own_says))
        squares, settled = np.tensordot(share, self._variation, 1).T
        squares = squares + usual.variation_worth * np.square(list(usual.variation.values()))
        pooled = np.sqrt(squares / (usual.variation_worth + settled))
        return Spread(
            self._gears,
            self._centre + self._scale * mean,
            (among + unsure) * np.outer(self._scale, self._scale),
            dict(zip(usual.variation, pooled.tolist(), strict=True)),
        )

    def _learn(self, fold: int) -> tuple[Floats, Floats, Floats]:
        """The covariance among the waters outside a fold, and then all waters' summed evidence."""
        if fold not in self._learned:
            rows = self._which % self._folds != fold
            among = usual = _AMONG_WATERS * np.eye(self._centre.size)
            share = self._shares(rows) @ self._kinds[:, rows]
            for _ in range(_ROUNDS):
                weight, says = self._weighed(among, rows)
                unsure = np.linalg.inv(self._before + np.tensordot(share, weight, 1))
                off = (says - weight @ (unsure @ (share @ says))) @ among
                known = among @ np.tensordot(share, weight - weight @ unsure @ weight, 1) @ among
                scatter = off.T * share @ off + share.sum() * among - known
                among = _bounded((_WORTH * usual + scatter) / (_WORTH + share.sum()))
            self._learned[fold] = among, *self._summed(among, self._which >= 0)
        return self._learned[fold]

    def _shares(self, rows: Bools) -> Floats:
        """What a water with ages counts for, and one without, when only these lend."""
        return np.array([1, _UNAGED_WORTH / max(self._kinds[1] @ rows, _UNAGED_WORTH)])

    def _summed(self, among: Floats, rows: Bools) -> tuple[Floats, Floats]:
        """The evidence of the waters with ages, and of those without."""
        (weight, says), kinds = self._weighed(among, rows), self._kinds[:, rows]
        return np.tensordot(kinds, weight, 1), kinds @ says

    def _weighed(self, among: Floats, rows: Bools) -> tuple[Floats, Floats]:
        """Each water's information and pull on the mean of all, given how far waters differ."""
        information = self._information[rows]
        damping = np.linalg.inv(np.eye(len(among)) + information @ among)
        return damping @ information, (damping @ self._pull[rows][..., None])[..., 0]


def _bounded(among: Floats) -> Floats:
    """No wider than the species' prior, but in the first, the level of growth, which ages settle.

    A water's evidence holds only near its own estimate. Where it is weak, it seems to slope on for
    ever, and would drive the spread to several times anything that is plausible.
    """
    sizes, axes = np.linalg.eigh(among[1:, 1:])
    narrowing = np.eye(len(among))
    narrowing[1:, 1:] = axes * np.maximum(sizes, 1) ** -0.5 @ axes.T
    return np.asarray(narrowing @ among @ narrowing)


def _places(gears: tuple[str, ...], gear: str) -> Ints:
    life = np.arange(len(LIFE))
    if gear not in gears:
        return life
    first = len(LIFE) + len(SELECTIVITY) * gears.index(gear)
    return np.append(life, first + np.arange(len(SELECTIVITY)))
