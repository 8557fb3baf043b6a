"""What a later survey will show, its own sampling error included."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from fishlimits.assessment.context import Context
from fishlimits.assessment.fish.length_categories import categories
from fishlimits.assessment.model.fit import SOURCES, fit_notices, size_ratios, survey_of
from fishlimits.assessment.model.fitting import fitted
from fishlimits.core.arrays import ratio
from fishlimits.core.estimates import Estimate
from fishlimits.core.findings import Finding
from fishlimits.core.notices import Notice
from fishlimits.core.wording import not_estimable
from fishlimits.model.fit import Fit

_FURTHEST = 50
_SMALLEST_SAMPLE = 10


@dataclass(frozen=True, kw_only=True, eq=False)
class ForecastFinding(Finding):
    """``gear`` is the main gear, and ``failures`` the tests that the fit fails."""

    topic: ClassVar[str] = "Forecast"

    year: int
    gear: str
    failures: tuple[Notice, ...]


@dataclass(frozen=True)
class Forecast:
    """The step for one ``year``."""

    year: int

    __name__ = "forecast"

    def __call__(self, context: Context) -> ForecastFinding:
        found = context.need(fitted)
        seen = found.data.seen
        if not seen.surveys:
            raise not_estimable("no_catch")
        last = max(year for year, _ in seen.surveys)
        if not last:
            raise not_estimable("no_years.forecast")
        if not last <= self.year <= last + _FURTHEST:
            raise not_estimable("bad_year", year=self.year, last=last, most=last + _FURTHEST)
        gears = sorted({gear for _, gear in seen.surveys})
        return ForecastFinding(
            estimates=tuple(row for each in gears for row in self._rows(context, found.fit, each)),
            method=(
                "The fitted year classes were carried forward under the rule in force, and joined "
                "by new ones of random strength and growth. Each future was then sampled as one "
                "survey would be. The estimate is the median; mean length is that of fish of "
                "stock length."
            ),
            sources=SOURCES,
            rows_used=len(context.population.fish),
            notices=(*found.cautions, *fit_notices(context)),
            year=self.year,
            gear=seen.gears[0].name,
            failures=found.failures,
        )

    def _rows(self, context: Context, fit: Fit, gear: int) -> Iterator[Estimate]:
        seen = fit.model.seen
        usual = np.median([seen.large_in(x) for (_, own), x in seen.surveys.items() if own == gear])
        size = context.settings.ranking.sample_size or max(round(float(usual)), _SMALLEST_SAMPLE)
        stock = context.need(categories).lengths.get("stock", 0.0)
        rng = context.stream(f"forecast {self.year} {gear}")
        fish = fit.repeated.next_survey(self.year, gear, size, stock, rng)
        mean = ratio(fish @ seen.classes.middles, fish.sum(axis=1))
        for quantity, draws in (*size_ratios(context, seen.classes, fish), ("mean_length", mean)):
            unit = "mm" if quantity == "mean_length" else "%"
            each = Estimate.of(quantity, np.append(np.median(draws), draws), "forecast", unit=unit)
            yield replace(each, n=size, within=survey_of(self.year, seen.gears[gear].name))
