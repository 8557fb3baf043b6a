"""The spread among waters, from evidence whose truth is known."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from fishlimits.model.borrowing import LIFE, Evidence, Lender, Lenders, evidence_of
from fishlimits.model.priors import AT, VARIATION, species_prior
from fishlimits.species.life_histories import usual_life_history

USUAL = species_prior(usual_life_history("Walleye"), 250, 380)
PLACES = [AT[name] for name in LIFE]
MEAN, SD = USUAL.mean[PLACES], USUAL.sd[PLACES]


def measured(values, error, recruitment=0.75):
    squares = {name: 8 * sd**2 for name, sd in (VARIATION | {"recruitment": recruitment}).items()}
    return Evidence("", values, 0 * values, np.diag(1 / error), squares, dict.fromkeys(squares, 8))


def waters(count, rng, error=0.3):
    """Their mean is 0.6 of the species' SD too high, and they differ by 0.4 of it."""
    truth = MEAN + SD * (0.6 + 0.4 * rng.standard_normal((count, len(LIFE))))
    seen = truth + error * SD * rng.standard_normal(truth.shape)
    return [Lender(f"w{at}", measured(each, error * SD, 0.4), 50) for at, each in enumerate(seen)]


def test_evidence_is_the_likelihood_that_made_the_posterior():
    rng = np.random.default_rng(1)
    design = rng.standard_normal((30, USUAL.mean.size)) / USUAL.sd
    design[:, [at for at in range(USUAL.mean.size) if at not in PLACES]] = 0
    seen = design @ (USUAL.mean + USUAL.sd) + rng.standard_normal(30)
    before = np.linalg.inv(USUAL.covariance)
    covariance = np.linalg.inv(before + design.T @ design)
    values = covariance @ (before @ USUAL.mean + design.T @ seen)
    mode = SimpleNamespace(values=values, covariance=covariance, variation={}, evidence={})
    found = evidence_of(mode, USUAL, "")
    assert found.root.T @ found.root == pytest.approx((design.T @ design)[np.ix_(PLACES, PLACES)])
    assert found.slope == pytest.approx((design.T @ (seen - design @ values))[PLACES])


def test_the_spread_is_that_among_waters_without_their_sampling_error():
    spread = Lenders(waters(600, np.random.default_rng(2)), USUAL).spread()
    assert (spread.mean - MEAN) / SD == pytest.approx(0.6, abs=0.08)
    # However many waters there are, their mean is known only as well as from ten.
    expected = np.sqrt(0.4**2 + (0.4**2 + 0.3**2) / 10)
    assert np.sqrt(np.diag(spread.covariance)) / SD == pytest.approx(expected, rel=0.1)
    assert spread.variation["recruitment"] == pytest.approx(0.4, rel=0.01)


@pytest.mark.parametrize("count", [4, 80])
def test_a_waters_own_fish_have_no_part_in_its_prior(count):
    usual = waters(count, np.random.default_rng(3))
    odd = [Lender("w0", measured(MEAN + 5 * SD, 0.01 * SD, recruitment=3), 50), *usual[1:]]
    first, second = (Lenders(each, USUAL).spread("w0") for each in (usual, odd))
    assert first.mean == pytest.approx(second.mean)
    assert first.covariance == pytest.approx(second.covariance)
    assert first.variation == pytest.approx(second.variation)
    assert Lenders(odd, USUAL).spread("w1").covariance[0, 0] > 1.5 * first.covariance[0, 0]


def test_waters_that_say_nothing_leave_the_species_prior():
    silent = replace(measured(MEAN + SD, SD), root=np.zeros((0, len(LIFE))))
    spread = Lenders([Lender(name, silent, 50) for name in "abcde"], USUAL).spread()
    assert spread.mean == pytest.approx(MEAN)
    assert np.sqrt(spread.covariance[-1, -1]) == pytest.approx(SD[-1])


def test_waters_without_ages_do_not_outvote_those_with_them():
    """A hundred that all read growth 2 SDs too high count as three, beside nine that are right."""
    aged = [Lender(f"a{at}", measured(MEAN, 0.2 * SD), 50) for at in range(9)]
    long = MEAN + 2 * SD * (np.arange(len(LIFE)) == 0)
    unaged = [Lender(f"u{at}", measured(long, 0.2 * SD), 0) for at in range(100)]
    off = (Lenders(aged + unaged, USUAL).spread().mean - MEAN) / SD
    assert off[0] == pytest.approx(2 * 3 / 12, abs=0.03)


def test_evidence_that_slopes_on_for_ever_does_not_blow_up_the_spread():
    """Each water leans one way or the other, with no curvature to say how far."""
    flat = replace(measured(MEAN, SD), root=np.zeros((0, len(LIFE))))
    lean = (np.arange(len(LIFE)) == LIFE.index("logit_early_spread")) / SD
    leaning = [Lender(f"w{at}", replace(flat, slope=lean * (-1) ** at), 50) for at in range(40)]
    variance = np.diag(Lenders(leaning, USUAL).spread().covariance) / SD**2
    # The species' own variance, and 4 for doubt about a mean of which nothing was learned.
    assert variance[LIFE.index("logit_early_spread")] == pytest.approx(1 + 4)


def test_growth_may_differ_among_waters_by_more_than_the_species_prior():
    level = SD * (np.arange(len(LIFE)) == 0)
    two_kinds = [
        Lender(f"w{at}", measured(MEAN + 2 * (-1) ** at * level, 0.05 * SD), 50)
        for at in range(200)
    ]
    sd = np.sqrt(Lenders(two_kinds, USUAL).spread().covariance[0, 0]) / SD[0]
    assert sd == pytest.approx(2 * np.sqrt(1 + 1 / 10), rel=0.05)


def test_a_waters_own_surveys_take_none_of_the_others_weight():
    others = [each._replace(aged=0) for each in waters(3, np.random.default_rng(4))]
    own = [Lender("own", measured(MEAN, SD), 0)] * 10
    among, without = Lenders(own + others, USUAL).spread("own"), Lenders(others, USUAL).spread()
    assert among.mean == pytest.approx(without.mean)
    assert among.covariance == pytest.approx(without.covariance)
