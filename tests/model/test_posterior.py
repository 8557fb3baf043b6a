"""The likelihood's slopes against finite differences, and the mode against another optimiser."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from fishlimits import Study
from fishlimits.api.running import run_on_populations
from fishlimits.assessment.model.fitting import likeliest
from fishlimits.core.findings import Finding
from fishlimits.model.likelihood import Likelihood, Term
from fishlimits.model.observations import Catch, Rate
from fishlimits.model.posterior import balanced_normals
from tests.model.stocks import catch_of, quiet_lake


@pytest.fixture(scope="module")
def fitted():
    fish, found = catch_of(quiet_lake(), 600, 2), []
    fish.loc[fish.run > 7, "gear"] = "fyke net"
    rules = {"regulation": "min 356", "regulation_since": 2022, "earlier_regulations": ["min 305"]}

    def keep(context):
        found.extend(context.need(likeliest))
        return Finding(estimates=(), method="")

    run_on_populations(fish, Study.checked(rules), keep)
    return found


def test_slopes_of_every_kind_of_term(fitted):
    seen = fitted[0].seen
    ages = np.arange(seen.age_classes)
    table = Catch(1, "age", 50.0 * 0.6**ages, ages > 0, 1.5, 120.0 + 30 * ages, 1.0 + ages)
    first = replace(seen.occasions[0], catches=(*seen.occasions[0].catches, table))
    rates = tuple(Rate(name, 0.3, 0.2) for name in ("u", "harvest_rate", "z", "linf"))
    seen = replace(seen, occasions=(first, *seen.occasions[1:]), rates=rates)
    model = Likelihood(seen, fitted[0].prior)
    assert {each.kind for each in model.terms} == {"counts", "ages", "means", "rates"}
    values = model.layout.mean + np.random.default_rng(1).normal(0, 0.05, model.layout.size)
    values[model.layout.levels] = 7
    steps = 1e-6 * np.eye(values.size)
    up, down = model.predict(values + steps), model.predict(values - steps)
    predicted, derivatives = model.around(values)
    for high, low, here, slopes in zip(up, down, predicted, derivatives(), strict=True):
        np.testing.assert_allclose(here, (high[0] + low[0]) / 2, atol=1e-6)
        found = np.zeros_like(high.T)
        found[:, slopes.columns] = slopes.values
        np.testing.assert_allclose(found, (high - low).T / 2e-6, rtol=0.005, atol=0.005)


def test_counts_are_negative_binomial():
    seen, means = np.array([0.0, 3, 40]), np.array([[0.5, 4, 30], [2, 1, 55]])
    term, size = Term("counts", seen, 1.0), 0.2**-2
    expected = stats.nbinom.logpmf(seen, size, size / (size + means)).sum(axis=1)
    assert np.diff(term.log_likelihood(np.log(means), 0.2)) == pytest.approx(np.diff(expected))
    slope = optimize.approx_fprime(np.log(means[0]), term.log_likelihood, 1e-7, 0.2)
    assert term.score(np.log(means[0]), 0.2)[0] == pytest.approx(slope, abs=1e-4)


def test_another_optimiser_climbs_no_higher(fitted):
    model, mode = fitted
    precision, root = model.layout.precision(mode.variation), np.linalg.cholesky(mode.covariance)

    def depth(at):
        values = mode.values + np.vstack([at, at + 1e-5 * np.eye(at.size)]) @ root.T
        off = values - model.layout.mean
        terms = zip(model.terms, model.predict(values), strict=True)
        each = (off @ precision * off).sum(axis=1) / 2
        each -= sum(term.log_likelihood(x, mode.variation["count"]) for term, x in terms)
        return each[0], (each[1:] - each[0]) / 1e-5

    start = np.zeros(len(root))
    best = optimize.minimize(depth, start, jac=True, method="L-BFGS-B", options={"maxfun": 12})
    assert mode.converged
    assert depth(start)[0] - best.fun < 0.2


@pytest.mark.parametrize("size", [20, 150])
def test_balanced_draws_are_normal_and_as_precise_as_400_left_to_chance(size):
    rng = np.random.default_rng(1)
    sets = np.array([balanced_normals(120, size, rng) for _ in range(400)])
    assert sets[0, :, :20].T @ sets[0, :, :20] / 120 == pytest.approx(np.eye(20), abs=1e-9)
    for column in (0, size - 1):
        assert stats.kstest(sets[:, :, column].ravel(), "norm").pvalue > 0.01
    # Of a pair of mirror images, one is beyond the 80% point 40% of the time.
    any_quantity = sets[..., :19].sum(axis=2) / np.sqrt(19)
    beyond = (np.abs(any_quantity) > stats.norm.ppf(0.8)).mean(axis=1) / 2
    assert beyond.mean() == pytest.approx(0.2, abs=0.003)
    assert beyond.std() < np.sqrt(0.4 * 0.6 / 200) / 2 * 1.05
