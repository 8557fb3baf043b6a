"""How well the fitted model follows the data, and how much the data moved it from its prior."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fishlimits.core.arrays import Floats
from fishlimits.model.likelihood import Likelihood
from fishlimits.model.posterior import Mode
from fishlimits.model.priors import AT, CORE, NAMES, Prior

LIMITS = {"lengths": 0.10, "ages": 0.12, "order": 0.7, "rates": 3.0}
"""A fit fails where a misfit is beyond its limit."""

# Kolmogorov's 95% point, and the chance below which the model takes an age for a slip.
_KOLMOGOROV, _UNLIKELY = 1.36, 0.01
_FEWEST_AGED, _YOUNG = 20, 0.25

PARTS = {
    "growth": "log_length",
    "m": "log_m",
    "f": "cube_root_f",
    "selectivity": NAMES[len(CORE)],
}


@dataclass(frozen=True, eq=False)
class Checks:
    """``misfit`` holds, of those that apply:

    - ``lengths``: the widest gap between fitted and caught cumulative shares of stock-length fish,
      less what chance explains, averaged over the main gear's surveys;
    - ``ages``: the share of aged fish whose age the model all but rules out at their length;
    - ``order``: 1 less the greatest correlation of age with length that the aged fish allow.
      The model can follow ages that were sorted apart from their fish, by all but ending growth;
    - ``rates``: the most SDs by which it misses a rate that was given.

    ``from_data`` is the share of each of ``PARTS``' prior variance that the data removed, and
    ``from_prior`` how many prior SDs its estimate lies from the prior's mean.
    """

    converged: bool
    misfit: Mapping[str, float]
    from_data: Mapping[str, float]
    from_prior: Mapping[str, float]

    @property
    def failed(self) -> list[str]:
        """The names of the tests that fail."""
        beyond = [name for name, value in self.misfit.items() if value > LIMITS[name]]
        return beyond if self.converged else ["convergence"]


def check_fit(model: Likelihood, mode: Mode) -> Checks:
    """Test the fit at its mode."""
    gaps, worth, odd, aged, misfit = [], [], 0.0, 0.0, {}
    classes = model.seen.classes
    for term, predicted in zip(model.terms, mode.predicted, strict=True):
        if term.kind == "ages":
            odd += float(term.seen @ (np.exp(predicted) < _UNLIKELY))
            aged += term.seen.sum()
        elif term.kind == "rates":
            misfit["rates"] = float(np.max(np.abs(term.seen - predicted) * np.sqrt(term.weight)))
        elif term.kind == "counts" and (catch := model.catches[term.catch][1]).gear == 0:
            large = classes.share(classes.stock_length)[catch.used] if catch.by == "length" else 1
            if (fish := float(np.sum(term.seen * large)) / catch.dispersion) > 0:
                gap = _widest_gap(term.seen * large, np.exp(predicted) * large)
                gaps.append(max(gap - _KOLMOGOROV / np.sqrt(fish), 0))
                worth.append(fish)
    if gaps:
        misfit["lengths"] = float(np.average(gaps, weights=np.sqrt(worth)))
    if aged >= _FEWEST_AGED:
        misfit["ages"] = odd / aged
    if (order := _disorder(model)) is not None:
        misfit["order"] = order
    at = [AT[name] for name in PARTS.values()]
    before = model.layout.prior_sd[at]
    removed = np.clip(1 - np.diag(mode.covariance)[at] / before**2, 0, 1)
    moved = (mode.values - model.layout.mean)[at] / before
    return Checks(
        mode.converged,
        misfit,
        *(dict(zip(PARTS, x.tolist(), strict=True)) for x in (removed, moved)),
    )


def growth_departure(model: Likelihood, mode: Mode, prior: Prior) -> float:
    """By how many of a prior's SDs the fish were longer than it expects, in the years seen."""
    mean, sd = prior.of("log_length")
    years = mode.values[model.layout.effects["year_growth"]].mean()
    off = mode.values[AT["log_length"]] + years - mean
    return float(off / np.hypot(sd, prior.variation["year_growth"]))


def _disorder(model: Likelihood) -> float | None:
    """None where too few fish are young enough, or far enough apart in age, for growth to show."""
    aged = np.sum([each.aged for each in model.seen.occasions], axis=0)
    fish, young = aged.sum(), aged[: int(model.prior.middle_age)].sum()
    if fish < _FEWEST_AGED or young < _YOUNG * fish:
        return None
    (ages, both), (_, lengths) = np.cov(
        np.indices(aged.shape).reshape(2, -1), aweights=aged.ravel(), bias=True
    )
    if not (ages > 1 and lengths > 1):
        return None
    return float(max(1 - both / np.sqrt(ages * lengths) - 2 / np.sqrt(fish), 0))


def _widest_gap(seen: Floats, expected: Floats) -> float:
    return float(np.abs(np.cumsum(seen / seen.sum() - expected / expected.sum())).max())
