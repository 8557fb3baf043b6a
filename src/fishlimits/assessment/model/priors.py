"""A population's prior: its species' usual life, then other waters', then what the user knows."""

import math

import numpy as np
from scipy import special

from fishlimits.assessment.context import Context
from fishlimits.assessment.creel.results import smallest_in_creel
from fishlimits.assessment.fish.known_parameters import known_growth
from fishlimits.assessment.fish.length_categories import categories
from fishlimits.assessment.tags.exploitation_choice import chosen_exploitation
from fishlimits.core.intervals import lognormal_sd
from fishlimits.model.ageing_error import READING, Structure
from fishlimits.model.priors import Prior, species_prior
from fishlimits.species.life_histories import UsualLife, usual_life_history

# Gabelhouse's (1984) lengths as shares of the record, and L∞ as it usually stands to that.
_STOCK, _QUALITY, _LINF = 0.23, 0.385, 0.68
# The longest fish of a survey is usually close to L∞.
_LONGEST = 0.97
_WIDE = 0.35, 0.55, 0.55
# With no rule given there may be a minimum length, so harvest starts later and less surely.
_UNKNOWN_RULE = 1.03, 0.2
_CREEL_SMALLEST = 1.08, 0.06


def usual_life(context: Context) -> UsualLife:
    """From the species' table, or else guessed from its quality length or its longest fish."""
    species, fish = context.population.species, context.population.fish
    if known := species and usual_life_history(species.name):
        return known
    quality = species.categories("metric").get("quality") if species else None
    longest = np.nanmax(fish.length, initial=0) or context.settings.typed.linf or 400.0
    linf = quality * _LINF / _QUALITY if quality else longest / _LONGEST
    k = 0.27 * (linf / 500) ** -0.6
    return UsualLife(linf, k, -0.2, 3 / k, *_WIDE)


def has_own_scale(context: Context) -> bool:
    """Whether the species' tables set the model's scale, which is then the same in every water."""
    species = context.population.species
    return bool(species and (usual_life_history(species.name) or species.categories("metric")))


def usual_sizes(context: Context) -> tuple[float, float]:
    """Stock and quality length, which set the model's scale, or stand-ins for them."""
    species, record = context.population.species, usual_life(context).linf / _LINF
    sizes = species.categories("metric") if species else {}
    return sizes.get("stock", _STOCK * record), sizes.get("quality", _QUALITY * record)


def usual_prior(context: Context) -> Prior:
    """What is expected of the species anywhere."""
    return species_prior(usual_life(context), *usual_sizes(context))


def ageing_structure(context: Context) -> Structure:
    """As the settings say, or else as the files say of most aged fish."""
    if given := context.settings.model.ageing_structure:
        return given
    fish = context.population.fish
    names, counts = np.unique(fish.text("structure")[~np.isnan(fish.age)], return_counts=True)
    starts: dict[Structure, tuple[str, ...]] = {
        "otolith": ("ot",),
        "scale": ("sc",),
        "spine": ("sp", "ray", "fin", "dors", "pect", "anal"),
    }
    for structure, words in starts.items():
        if counts @ [each.lower().startswith(words) for each in names] > 0.7 * counts.sum():
            return structure
    return "unknown"


def with_known_values(context: Context, prior: Prior) -> Prior:
    """The prior, with whatever the study gives put in its place."""
    settings, reading = context.settings, READING[ageing_structure(context)]
    prior = prior.given("logit_missed_annuli", special.logit(reading.missed), reading.missed_sd)
    if settings.typed.linf is not None or settings.growth.source == "back-calculated":
        growth = context.need(known_growth)
        prior = prior.given_growth(growth.linf, growth.k, growth.t0)
    if m := settings.natural_mortality.m:
        sd = log_sd(m, settings.natural_mortality.m_se)
        prior = prior.given("log_m", math.log(m), sd).given("m_by_size", 0.0)
    prior = prior.given("log_smallest_kept", *_smallest_kept(context, prior))
    released = context.need(chosen_exploitation).release_share
    shares: dict[str, float | None] = {
        "release_mortality": settings.ranking.release_mortality,
        "illegal_harvest": settings.ranking.illegal_harvest,
        "voluntary_release": released.estimate if released else settings.ranking.voluntary_release,
    }
    for name, share in shares.items():
        prior = prior if share is None else prior.given_share(name, share)
    return prior


def log_sd(value: float, se: float | None) -> float:
    """The SD of the log of an estimate; 0 if it has no SE."""
    return lognormal_sd(se / value) if se and se > 0 else 0.0


def _smallest_kept(context: Context, prior: Prior) -> tuple[float, float]:
    """The mean and SD of the log length from which anglers keep fish, whatever the rule."""
    settings = context.settings
    if given := settings.caps.smallest_kept:
        return math.log(given), 0.0
    mean, sd = prior.of("log_smallest_kept")
    seen = smallest_in_creel(context)
    quality = context.need(categories).lengths.get("quality", usual_sizes(context)[1])
    # Under a minimum length the creel shows the rule, and not what anglers would keep.
    if seen and (seen < quality or not settings.rules[-1][1].minimum):
        return math.log(seen * _CREEL_SMALLEST[0]), _CREEL_SMALLEST[1]
    if settings.regulation is None:
        return math.log(quality * _UNKNOWN_RULE[0]), _UNKNOWN_RULE[1]
    return mean, sd
