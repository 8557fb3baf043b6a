"""Fitting: the posterior's mode by Fisher scoring, and draws around it.

The SD of each kind of random effect is estimated along the way, from the Laplace approximation
(MacKay 1992). Normal draws would leave the curved ridge along which M, F and selectivity trade
off, so each is pulled back to it, as in randomized maximum likelihood (Oliver and others 1996).
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import linalg, optimize

from fishlimits.core.arrays import Floats
from fishlimits.model.likelihood import Likelihood, Slopes, Term
from fishlimits.model.priors import AT

_MOST_STEPS = 120
# In log posterior: the gain that one more step promises.
_CONVERGED, _NEAR, _STALLED = 0.02, 4.0, 1.0
_VARIATION_ROUNDS = 4
_CORRECTIONS = 2
# In the prior's SDs. A value that is held exactly can call for a step that would wreck the draw.
_LONGEST_STEP = 3.0
_BLOCK_CELLS = 500_000

_Fitted = tuple[Term, Floats, Slopes]
"""A term, with its predictions and their slopes."""


@dataclass(frozen=True, eq=False)
class Mode:
    """The likeliest ``values``, with the Laplace ``covariance`` and each term's prediction.

    ``variation`` holds the SD of each kind of random effect, and ``evidence`` how many
    observations each of those rests on, the prior's included.
    """

    values: Floats
    covariance: Floats
    predicted: list[Floats]
    slopes: list[Slopes]
    variation: Mapping[str, float]
    evidence: Mapping[str, float]
    converged: bool
    steps: int


@dataclass(frozen=True, eq=False)
class Start:
    """What a fit under another prior found, as a place to climb from."""

    values: Floats
    variation: Mapping[str, float]

    @classmethod
    def of(cls, mode: Mode) -> Self:
        """Without the rest of the mode, which is large."""
        return cls(mode.values, mode.variation)


def find_mode(model: Likelihood, start: Start | None = None) -> Mode:
    """Climb from a rough start, or from the mode under another prior."""
    variation = dict((start or model.prior).variation)
    values = start.values.copy() if start else _start(model)
    evidence = dict.fromkeys(variation, model.prior.variation_worth)
    precision, rounds, damping = model.layout.precision(variation), 0, 0.0 if start else 3.0
    height, predicted, slopes_here = _height(model, values, precision, variation["count"])
    for steps in range(1, _MOST_STEPS + 1):  # noqa: B007 (the count is reported)
        slopes = slopes_here()
        terms = list(zip(model.terms, predicted, slopes, strict=True))
        counts = [each for each in terms if each[0].kind == "counts"]
        # Only the counts change as their variation is learned.
        others = _score([each for each in terms if each[0].kind != "counts"], 0.0, values.size)
        while True:
            score, information = _score(counts, variation["count"], values.size)
            score, information = score + others[0], information + others[1]
            gradient = score - precision @ (values - model.layout.mean)
            factor = _factor(information + precision)
            promise = float(gradient @ _solve(factor, gradient)) / 2
            if promise > _NEAR / 3**rounds or rounds >= _VARIATION_ROUNDS:
                break
            covariance = _solve(factor, np.eye(values.size))
            variation, evidence = _variation(model, values, covariance, counts, variation)
            precision, rounds = model.layout.precision(variation), rounds + 1
            height = _log_posterior(model, values, predicted, precision, variation["count"])
        if promise < _CONVERGED:
            break
        for _ in range(9):
            # Levenberg and Marquardt's damping, measured in the prior's own SDs.
            damped = information * (1 + damping / 50) + precision * (1 + damping)
            tried = values + _solve(_factor(damped), gradient)
            higher, guessed, slopes_there = _height(model, tried, precision, variation["count"])
            if higher > height:
                break
            damping = 4 * damping + 1
        gained = higher - height
        if gained > 0:
            values, height, predicted, slopes_here = tried, higher, guessed, slopes_there
            damping /= 4
        # A length limit puts small corners in the surface, where the slope never quite vanishes.
        if not gained > _CONVERGED / 10:
            if rounds >= _VARIATION_ROUNDS or promise > _NEAR:
                break
            rounds = _VARIATION_ROUNDS
    covariance = _solve(factor, np.eye(values.size))
    converged = bool(promise < _STALLED and np.isfinite(covariance).all())
    return Mode(values, covariance, predicted, slopes, variation, evidence, converged, steps)


def draw(model: Likelihood, mode: Mode, count: int, rng: np.random.Generator) -> Floats:
    """The mode, then ``count`` draws from the posterior, a row each."""
    normal = balanced_normals((count + 1) // 2, mode.values.size, rng)
    root = linalg.cholesky(mode.covariance, check_finite=False)
    shifts = (np.stack([normal, -normal], axis=1).reshape(-1, len(root)) @ root)[:count]
    rows = max(_BLOCK_CELLS // (model.age.size * model.lengths.size), 8)
    ridge = _Ridge(model, mode)
    blocks = [ridge.pull(shifts[at : at + rows]) for at in range(0, count, rows)]
    values = np.vstack([mode.values, *blocks])
    fixed = [each.value for each in model.seen.rates if each.name == "linf"]
    return model.prior.bent_to(values, fixed[0]) if fixed else values


def balanced_normals(count: int, size: int, rng: np.random.Generator) -> Floats:
    """Rows of standard normals whose mean squares are exactly 1, and mean products exactly 0.

    With their mirror images, 240 are about as precise as 400 left to chance. Only the first
    ``count`` columns can be balanced, and those settle growth, mortality and selectivity.
    """
    normal = rng.standard_normal((count, size))
    axes, sizes = np.linalg.qr(normal[:, :count])
    normal[:, :count] = axes * np.copysign(np.sqrt(count), np.diag(sizes))
    return normal


class _Ridge:
    """Moves each draw until its predictions are those that the linear model gave it."""

    def __init__(self, model: Likelihood, mode: Mode) -> None:
        self.model, self.mode = model, mode
        self.precision = model.layout.precision(mode.variation)
        terms, count = zip(model.terms, mode.predicted, strict=True), mode.variation["count"]
        self.weights = [term.score(each, count)[1].astype(np.float32) for term, each in terms]
        self.slopes = [(each.columns, each.values.astype(np.float32)) for each in mode.slopes]

    def pull(self, shifts: Floats) -> Floats:
        """The draws that lie so far from the mode in the linear model."""
        mode, precision = self.mode, self.precision
        aims = [
            each.astype(np.float32) + shifts[:, columns].astype(np.float32) @ slopes.T
            for each, (columns, slopes) in zip(mode.predicted, self.slopes, strict=True)
        ]
        best, tried = np.zeros_like(shifts), np.zeros_like(shifts)
        least, step = np.full(len(shifts), np.inf), np.zeros_like(shifts)
        for _ in range(_CORRECTIONS):
            with np.errstate(all="ignore"):
                predicted = self.model.predict((mode.values + shifts + tried).astype(np.float32))
            pull = -tried @ precision
            misfit = -(pull * tried).sum(axis=1)
            terms = zip(aims, predicted, self.weights, self.slopes, strict=True)
            for aim, each, weight, (columns, slopes) in terms:
                gap = (aim - each).clip(-3, 3)
                gap[np.isnan(gap)] = 0
                pull[:, columns] += (gap * weight) @ slopes
                misfit += (gap * gap) @ weight
            better = (misfit < least)[:, None]
            least, best = np.minimum(misfit, least), np.where(better, tried, best)
            step = np.where(better, pull @ mode.covariance, step / 3)
            reach = np.sqrt((step @ precision * step).sum(axis=1, keepdims=True))
            tried = best + step * (_LONGEST_STEP / np.maximum(reach, _LONGEST_STEP))
        return np.asarray(mode.values + shifts + tried)


def _start(model: Likelihood) -> Floats:
    """The prior's mean, with growth through the aged fish and each catch at its own level."""
    values, prior = model.layout.mean.copy(), model.prior
    age, length, weight = _lengths_at_age(model)
    whiten = np.linalg.inv(np.linalg.cholesky(prior.covariance[:3, :3]))

    def misfit(growth: Floats) -> Floats:
        mean = model.stock(np.r_[growth, values[3:]][None]).mean_length(age)
        return np.append(weight * (mean / length - 1), whiten @ (growth - prior.mean[:3]))

    if age.size:
        values[:3] = optimize.least_squares(misfit, values[:3], method="lm", max_nfev=24).x
    values[AT["log_spread"]] += 0.2 * (prior.sd[AT["log_spread"]] > 0.1)
    numbers = model.numbers(values[None])[0].sum(axis=1)
    for term in model.terms:
        if term.kind == "counts" and term.seen.size:
            fish = numbers[model.catches[term.catch][0]]
            catch = model.catches[term.catch][1]
            taken = fish * np.exp(model.log_selectivity(values[None], catch.gear)[0])
            total = taken[catch.used].sum() if catch.by == "length" else taken.sum()
            values[model.layout.levels[term.catch]] = np.log((term.seen.sum() + 0.1) / total)
    return values


def _lengths_at_age(model: Likelihood) -> tuple[Floats, Floats, Floats]:
    """Each age's mean length on each occasion, and 1/CV of that mean."""
    found = [np.zeros((3, 0))]
    for occasion in model.seen.occasions:
        fish = occasion.aged.sum(axis=1)
        tables = [(fish, occasion.aged @ model.lengths / np.maximum(fish, 1e-9))]
        tables += [(x.measured, x.mean_length) for x in occasion.catches if x.measured is not None]
        for count, mean in tables:
            ages = np.flatnonzero((count > 0) & (np.asarray(mean) > 0))
            weight = (0.15**2 / count[ages] + 0.06**2) ** -0.5
            found.append(np.array([ages + occasion.season, np.asarray(mean)[ages], weight]))
    age, length, weight = np.hstack(found)
    return age, length, weight


def _height(
    model: Likelihood, values: Floats, precision: Floats, count_sd: float
) -> tuple[float, list[Floats], Callable[[], list[Slopes]]]:
    with np.errstate(all="ignore"):
        predicted, slopes = model.around(values)
        return _log_posterior(model, values, predicted, precision, count_sd), predicted, slopes


def _log_posterior(
    model: Likelihood, values: Floats, predicted: list[Floats], precision: Floats, count_sd: float
) -> float:
    off = values - model.layout.mean
    terms = zip(model.terms, predicted, strict=True)
    total = sum(term.log_likelihood(each, count_sd) for term, each in terms)
    return float(np.nan_to_num(total - off @ precision @ off / 2, nan=-np.inf))


def _score(terms: list[_Fitted], count_sd: float, size: int) -> tuple[Floats, Floats]:
    """The gradient of some terms' log-likelihood, and their Fisher information."""
    score, information = np.zeros(size), np.zeros(size * size)
    for term, each, own in terms:
        slope, curvature = term.score(each, count_sd)
        score[own.columns] += slope @ own.values
        scaled = own.values * np.sqrt(curvature)[:, None]
        information[own.columns[:, None] * size + own.columns] += scaled.T @ scaled
    return score, information.reshape(size, size)


def _variation(
    model: Likelihood,
    values: Floats,
    covariance: Floats,
    counts: list[_Fitted],
    old: Mapping[str, float],
) -> tuple[dict[str, float], dict[str, float]]:
    """Each variance is its effects' summed squares over the number that the data have settled."""
    squares, settled = {"count": 0.0}, {"count": 0.0}
    for name, at in model.layout.effects.items():
        unit = model.layout.unit_precisions[name]
        squares[name] = values[at] @ unit @ values[at]
        settled[name] = at.size - (unit * covariance[at[:, None], at]).sum() / old[name] ** 2
    variance = old["count"] ** 2
    for term, each, own in counts:
        slope, curvature = term.score(each, old["count"])
        inner = covariance[own.columns[:, None], own.columns]
        leverage = curvature * ((own.values @ inner) * own.values).sum(axis=1)
        # A stray fish where almost none is expected is no sign of general noise.
        pearson = np.minimum(slope**2 / curvature, 25)
        share = variance * curvature / term.weight
        squares["count"] += float(variance * share @ pearson)
        settled["count"] += float(share @ (1 - leverage))
    worth, usual = model.prior.variation_worth, model.prior.variation
    evidence = {name: worth + float(settled[name]) for name in usual}
    found = {
        name: float(np.sqrt((worth * usual[name] ** 2 + squares[name]) / evidence[name]))
        for name in usual
    }
    return found, evidence


def _factor(matrix: Floats) -> tuple[Floats, bool]:
    return linalg.cho_factor(matrix, check_finite=False)


def _solve(factor: tuple[Floats, bool], right: Floats) -> Floats:
    return np.asarray(linalg.cho_solve(factor, right, check_finite=False))
