"""The fast posterior against Hamiltonian Monte Carlo on the same model.

python -m benchmarks.posterior [--steps 300]     prints the table of the docs

The sampler is Mici's (Graham 2019). Both hold the SDs of the random effects at their estimates.
Two real lakes are added if FISHLIMITS_OUTSIDE is set.
"""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path

import mici
import numpy as np
from scipy import signal

from benchmarks import real_lakes
from benchmarks.individual_lake import random_lake, survey
from benchmarks.tables import markdown
from fishlimits import Study
from fishlimits.api.running import run_on_populations
from fishlimits.assessment.model.fitting import fitted
from fishlimits.core.findings import Finding
from fishlimits.model.fit import Fit
from fishlimits.model.long_run import Eggs, Fishery

WARM_UP = 80


def populations() -> Iterator[tuple[str, Fit]]:
    """Few fish and many, with ages and without, simulated and real."""
    rng = np.random.default_rng(2002)
    for name, species, rule, years, fish, dropped in (
        ("Bass, minimum, 900 fish", "Largemouth Bass", "min", 3, 900, []),
        ("Walleye, slot, 150 fish", "Walleye", "protect", 1, 150, []),
        ("Bluegill, 400 lengths alone", "Bluegill", "none", 1, 400, ["age"]),
    ):
        lake = random_lake(rng, species, rule=rule)
        table = survey(lake, rng, years, fish).drop(columns=dropped)
        yield name, fit_of(table, Study.checked({"regulation": lake.rule}))
    for species in real_lakes.SPECIES if "FISHLIMITS_OUTSIDE" in os.environ else ():
        tables = real_lakes.records(Path(os.environ["FISHLIMITS_OUTSIDE"]), species)
        years = tables[0].groupby(real_lakes.LAKE).Year.nunique()
        lake = min(set(years.index[years == 2]) & set(tables[1][real_lakes.LAKE]))
        own = [each[each[real_lakes.LAKE] == lake] for each in tables]
        yield f"{species}, a real lake", fit_of(own, Study())


def fit_of(data: object, study: Study) -> Fit:
    """The one population's fit."""
    found = []

    def keep(context) -> Finding:
        found.append(context.need(fitted).fit)
        return Finding(estimates=(), method="")

    run_on_populations(data, study, keep)
    return found[0]


def sample(fit: Fit, steps: int) -> np.ndarray:
    """A chain of the exact posterior. The fast one only sets the sampler's scale and start."""
    model, mode = fit.model, fit.mode
    precision, noise = model.layout.precision(mode.variation), mode.variation["count"]
    root = np.linalg.cholesky(mode.covariance)

    def depth(at: np.ndarray, predicted: list[np.ndarray] | None = None) -> float:
        values = mode.values + root @ at
        off = values - model.layout.mean
        terms = zip(model.terms, predicted or model.predict(values[None]), strict=True)
        height = sum(term.log_likelihood(each[0], noise) for term, each in terms)
        return float(np.nan_to_num(off @ precision @ off / 2 - height, nan=np.inf))

    def slope(at: np.ndarray) -> tuple[np.ndarray, float]:
        values = mode.values + root @ at
        down, (predicted, slopes) = precision @ (values - model.layout.mean), model.around(values)
        for term, each, own in zip(model.terms, predicted, slopes(), strict=True):
            down[own.columns] -= term.score(each, noise)[0] @ own.values
        return down @ root, depth(at, [each[None] for each in predicted])

    system = mici.systems.EuclideanMetricSystem(depth, grad_neg_log_dens=slope)
    sampler = mici.samplers.RandomMetropolisHMC(
        system, mici.integrators.LeapfrogIntegrator(system), np.random.default_rng(1), (8, 20)
    )
    with np.errstate(all="ignore"):
        chain = sampler.sample_chains(
            WARM_UP,
            steps,
            [np.zeros(mode.values.size)],
            trace_funcs=[lambda state: {"at": state.pos}],
            display_progress=False,
        )
    return mode.values + np.asarray(chain.traces["at"][0]) @ root.T


def quantities(fit: Fit) -> dict[str, np.ndarray]:
    """M, F, L∞ and the long-run PSD in each row of the fit's values."""
    stock, seen = fit.usual_stock, fit.model.seen
    fishery = Fishery(stock, seen.rules[-1][1], stock.f, stock.f, Eggs(stock.linf), fit.sampling())
    length = seen.classes.stock_length
    psd = fishery.today.size_ratio({80: 150, 130: 200, 200: 300, 250: 380}[length], length)
    return {"M": stock.m, "F": fishery.f, "L∞": stock.linf, "PSD": psd}


def effective_draws(chain: np.ndarray) -> float:
    """The chain's length over its autocorrelation time."""
    off = chain - chain.mean()
    lagged = signal.correlate(off, off)[off.size - 1 :] / (off @ off)
    return off.size / max(2 * lagged[: np.argmax(lagged < 0)].sum() - 1, 1)


def compare(name: str, fit: Fit, steps: int) -> Iterator[dict[str, str]]:
    """Each quantity's median and 90% limits by both routes."""
    exact = Fit(fit.model, fit.mode, sample(fit, steps))
    for title, each in ((name, fit), ("", exact)):
        row, found = {"Population": title, "Posterior": "fast"}, quantities(each)
        if each is exact:
            row["Posterior"] = f"MCMC ({min(map(effective_draws, found.values())):.0f})"
        for quantity, draws in found.items():
            form = ".2f" if quantity in "MF" else ".0f"
            low, median, high = np.percentile(draws[1:], [5, 50, 95])
            row[quantity] = f"{median:{form}} ({low:{form}}–{high:{form}})"
        yield row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=300)
    steps = parser.parse_args().steps
    print(markdown(row for each in populations() for row in compare(*each, steps)))
