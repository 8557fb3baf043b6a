"""The closed form of survival, against fish that are followed in small steps."""

import math

import numpy as np
import pytest
from scipy import stats

from fishlimits.model.ageing_error import ageing_matrix
from fishlimits.model.stock import Cohorts, season_of
from fishlimits.simulation.regulations import parse_regulation
from tests.model.stocks import stock_of

ANGLERS = {
    "f": 0.6,
    "smallest_kept": 250,
    "smallest_caught": 220,
    "release_mortality": 0.1,
    "voluntary_release": 0.3,
    "illegal_harvest": 0.05,
}
LEGAL = {
    "none": lambda mm: mm > 0,
    "min 356": lambda mm: mm >= 356,
    "protect 305-381": lambda mm: (mm < 305) | (mm >= 381),
    "harvest 280-400": lambda mm: (mm >= 280) & (mm < 400),
}
EDGES = np.arange(0, 802, 2.0)


def stepped(history, age, by_size):
    """The fish left of each recruit in May 2024, with their lengths."""
    rank = stats.norm.ppf((np.arange(1500) + 0.5) / 1500)
    ages, step = np.linspace(0, age, 800, endpoint=False, retstep=True)
    hooked, hazard = 0.6 / (0.7 + 0.3 * 0.1), np.zeros(rank.size)
    for now in ages + step / 2:
        mean = 550 * (1 - math.exp(-0.25 * (now + 0.2)))
        mm = mean + (5 + 0.08 * mean) * rank
        rule = [text for year, text in history if year <= 2024.1 - age + now][-1]
        kept = 0.7 * (mm >= 250) * np.where(LEGAL[rule](mm), 1, 0.05)
        natural = 0.3 * (1 - by_size + by_size * 300 / max(mean, 90))
        hazard += step * (natural + hooked * (mm >= 220) * (kept + 0.1 * (1 - kept)))
    return np.exp(-hazard) / rank.size, mm


@pytest.mark.parametrize("by_size", [0, 0.8])
@pytest.mark.parametrize(
    "history",
    [
        *([(-math.inf, each)] for each in LEGAL),
        [(-math.inf, "none"), (2022, "min 356")],
        [(-math.inf, "min 356"), (2019, "protect 305-381"), (2023, "none")],
        [(-math.inf, "none"), (2030, "min 356")],
    ],
)
def test_numbers_and_lengths_at_age(history, by_size):
    stock = stock_of(m_by_size=by_size, length_sd=5, length_cv=0.08, **ANGLERS)
    ages, middles = np.array([1.1, 3.1, 7.1]), EDGES[1:] - 1
    rules = [(year, parse_regulation(text)) for year, text in history]
    found = np.exp(Cohorts.at(stock, ages, middles[:, None]).log_alive(rules, 2024.1)).T
    alive, mm = zip(*(stepped(history, each, by_size) for each in ages), strict=True)
    numbers = np.sum(alive, axis=1)
    assert found.sum(axis=1) / found[0].sum() == pytest.approx(numbers / numbers[0], rel=0.003)
    means = np.average(mm, axis=1, weights=alive)
    assert found @ middles / found.sum(axis=1) == pytest.approx(means, abs=0.5)


def test_exploitation_counts_only_the_fish_taken_home():
    hooked = 0.6 / 0.73
    assert stock_of(**ANGLERS).u == pytest.approx(0.7 * hooked / 0.9 * (1 - math.exp(-0.9)))


def test_fish_grow_between_spring_and_autumn():
    assert season_of(np.array([20, 100, 205, 310, 360])) == pytest.approx([0, 0, 0.5, 1, 1])


def test_readers_miss_a_share_of_the_late_annuli():
    right, half = ageing_matrix(12, 30, np.array([0.0, 0.5]), 0.05)
    assert half.sum(axis=0) == pytest.approx(1)
    assert np.arange(30) @ right == pytest.approx(np.arange(12), abs=0.001)
    assert (np.arange(30) @ half)[[1, 10]] == pytest.approx([1, 10 - 0.5 * 6.5], abs=0.01)
    (plus,) = ageing_matrix(12, 5, np.array([0.0]), 0.05)
    assert plus[4, 6:] == pytest.approx(1)
