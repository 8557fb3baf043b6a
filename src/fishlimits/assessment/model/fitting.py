"""Fitting the model to one population. Every verdict, forecast and ranking starts here."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fishlimits.assessment.context import Context
from fishlimits.assessment.model.gears import family_of
from fishlimits.assessment.model.observations import Data, model_data
from fishlimits.assessment.model.priors import usual_prior, with_known_values
from fishlimits.core.notices import Notice
from fishlimits.core.wording import not_estimable, notice
from fishlimits.model.borrowing import FEWEST_AGED, Borrowed
from fishlimits.model.checks import Checks, check_fit, growth_departure
from fishlimits.model.fit import Fit
from fishlimits.model.likelihood import Likelihood
from fishlimits.model.posterior import Mode, Start, draw, find_mode
from fishlimits.model.priors import Prior

Basis = Literal["own ages", "own lengths", "mostly borrowed"]

FEWEST_TO_JUDGE = 10
_OWN_AGES, _OWN_LENGTHS = 20, 50
# Each of these draws costs far more than one of the catch curve's, and fewer serve.
_SHARE_OF_DRAWS = 0.24
# Where every fish is aged, they may have been chosen by length: selectivity has this many SDs.
_CHOSEN_FISH = 2.0
# In SDs. Few like waters are so far out, and they lose little by standing alone.
_UNLIKE = 2.5


@dataclass(frozen=True, eq=False)
class Fitted:
    """The fit, what it was fitted to, how well it follows that, and what it ``borrowed``."""

    fit: Fit
    data: Data
    checks: Checks
    knows_growth: bool = True
    borrowed: Borrowed | None = None

    @property
    def basis(self) -> Basis:
        """What the answer mostly rests on."""
        if self.data.seen.aged >= _OWN_AGES:
            return "own ages"
        return "own lengths" if self.data.seen.large >= _OWN_LENGTHS else "mostly borrowed"

    @property
    def failures(self) -> tuple[Notice, ...]:
        """A warning for each test that the fit fails."""
        return tuple(self._failures())

    @property
    def flaws(self) -> tuple[Notice, ...]:
        """Why no verdict or advice should rest on the fit."""
        seen = self.data.seen
        if self.data.surveys.by_quota:
            return (notice("quota_sample.model"),)
        if not self.knows_growth:
            return (notice("few_to_judge.no_lengths"),)
        if (large := round(seen.large)) < FEWEST_TO_JUDGE:
            stock = seen.classes.stock_length
            return (
                notice("few_to_judge.stock_length", least=FEWEST_TO_JUDGE, stock=stock, n=large),
            )
        return self.failures

    @property
    def cautions(self) -> tuple[Notice, ...]:
        """Its flaws and failures together, for wherever its numbers are given all the same."""
        return tuple(dict.fromkeys((*self.flaws, *self.failures)))

    def _failures(self) -> Iterator[Notice]:
        failed, misfit = self.checks.failed, self.checks.misfit
        if "convergence" in failed:
            yield notice("fit_failed.convergence")
        if "lengths" in failed:
            yield notice("fit_failed.lengths", misfit=misfit["lengths"])
        if "ages" in failed:
            yield notice("fit_failed.ages", misfit=misfit["ages"])
        if "order" in failed:
            yield notice("fit_failed.order")
        if "rates" in failed:
            yield notice("fit_failed.rates", misfit=misfit["rates"])


def gear_family(data: Data) -> str:
    """The main gear's family, if its selectivity is one that other waters can speak to."""
    main = data.seen.gears[0]
    is_catch = main.source in ("fitted", "aged") and not data.surveys.by_quota
    return family_of(main.name or "unnamed") if is_catch else ""


def likeliest(context: Context) -> tuple[Likelihood, Mode]:
    """The model and its mode, with whatever is borrowed from other waters as its prior."""
    return context.need(_borrowing) or _climbed(context, usual_prior(context))


def _borrowing(context: Context) -> tuple[Likelihood, Mode] | None:
    """None with no other waters, or where its own ages show that it grows unlike them."""
    if not (borrowed := context.borrowed):
        return None
    data = context.need(model_data)
    prior, aged = borrowed.spread.prior_for(usual_prior(context), gear_family(data)), data.seen.aged
    # Lengths fit many growth curves. From its own, a lake with few ages would not reach others'.
    model, mode = _climbed(context, prior, borrowed.start if aged >= _OWN_AGES else None)
    # Their prior would have the fit take a stunted lake for a usual one in a bad year.
    unlike = aged >= FEWEST_AGED and abs(growth_departure(model, mode, prior)) > _UNLIKE
    return None if unlike else (model, mode)


def _climbed(context: Context, prior: Prior, start: Start | None = None) -> tuple[Likelihood, Mode]:
    data = context.need(model_data)
    if data.seen.gears[0].source == "aged":
        prior = prior.with_freer_selectivity(_CHOSEN_FISH)
    model = Likelihood(data.seen, with_known_values(context, prior))
    try:
        mode = find_mode(model, start)
        return model, mode if mode.converged else find_mode(model, Start.of(mode))
    except np.linalg.LinAlgError:
        raise not_estimable("no_fit") from None


def fitted(context: Context) -> Fitted:
    """The posterior's draws, and the tests of the fit."""
    model, mode = context.need(likeliest)
    count = max(math.ceil(_SHARE_OF_DRAWS * context.draws), 100)
    try:
        values = draw(model, mode, count, context.stream("fit"))
    except np.linalg.LinAlgError:
        raise not_estimable("no_fit") from None
    fit = Fit(model, mode, values.astype(np.float32))
    sized = context.settings.typed.linf or not np.isnan(context.population.fish.length).all()
    borrowed = context.borrowed if context.need(_borrowing) else None
    return Fitted(fit, context.need(model_data), check_fit(model, mode), bool(sized), borrowed)
