"""The estimate, and the one tidy table in which every command reports its estimates."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from fishlimits.core.arrays import Floats
from fishlimits.core.intervals import Z95, draw_limits, t_limits
from fishlimits.core.units import System, convert_unit

if TYPE_CHECKING:
    import pandas as pd

Group = Mapping[str, str]

GROUP_ORDER = ("water", "species", "year", "gear", "sex")
COLUMNS = ("quantity", "method", "label", "estimate", "se", "lower", "upper", "unit", "n")
_WHOLE: Group = {}  # shared, for a state has hundreds of thousands of estimates


@dataclass(frozen=True, slots=True)
class Estimate:
    """One number with its standard error and 95% limits, in metric units; NaN where unknown.

    ``label`` names the objective, size class or age where a quantity has several, and ``within``
    the part of the population that it describes, such as one year and gear. ``us`` is given only
    where a change of units is more than a multiplication.
    """

    quantity: str
    estimate: float
    method: str = ""
    label: str = ""
    se: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    unit: str = ""
    n: float = math.nan
    within: Group = field(default_factory=lambda: _WHOLE)
    us: "Estimate | None" = field(default=None, repr=False)

    @classmethod
    def of(
        cls,
        quantity: str,
        draws: Floats,
        method: str = "",
        label: str = "",
        unit: str = "",
        n: float = math.nan,
    ) -> Self:
        """The first element, with the spread and limits of the others if they vary."""
        each = cls(quantity, float(draws[0]), method, label, unit=unit, n=n)
        # The last draw alone settles most cases, in a tenth of the time.
        apart = abs(float(draws[-1]) - each.estimate) > 2e-9 * abs(each.estimate)
        same = not apart and np.isclose(draws, draws[0], rtol=1e-9, atol=0, equal_nan=True).all()
        return each if same else each.with_draws(draws[1:].astype(float))

    def with_se(self, se: float, df: float = math.inf, floor: float = -math.inf) -> Self:
        """This estimate with t limits, the lower no less than ``floor``."""
        lower, upper = t_limits(self.estimate, se, df)
        return replace(self, se=se, lower=max(lower, floor), upper=upper)

    def with_log_sd(self, log_sd: float) -> Self:
        """This estimate with lognormal limits, or with none if ``log_sd`` is 0."""
        if not log_sd:
            return self
        value, factor = self.estimate, math.exp(Z95 * log_sd)
        return replace(self, se=value * log_sd, lower=value / factor, upper=value * factor)

    def with_draws(self, draws: Floats) -> Self:
        """This estimate with the spread and the central 95% of its draws."""
        lower, upper = draw_limits(draws)
        known = draws[~np.isnan(draws)]
        se = float(known.std(ddof=1)) if known.size > 1 and np.isfinite(known).all() else math.nan
        return replace(self, se=se, lower=lower, upper=upper)

    def converted(self, system: System) -> "Estimate":
        """This estimate in metric or US units."""
        if system == "us" and self.us is not None:
            return self.us
        unit, factor = convert_unit(self.unit, system)
        if unit == self.unit:
            return self
        return replace(
            self,
            estimate=self.estimate * factor,
            se=self.se * factor,
            lower=self.lower * factor,
            upper=self.upper * factor,
            unit=unit,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # Several times quicker than a dataclass's own way.
        return type(self), _FIELDS(self)


_FIELDS = attrgetter(*Estimate.__match_args__)


def group_title(group: Group) -> str:
    """A group as people name it: ``Keuska Lake, Bluegill``."""
    parts = [
        value if name in GROUP_ORDER else f"{name} {value}"
        for name, value in group.items()
        if value
    ]
    return ", ".join(parts) or "All fish"


def group_columns(groups: Iterable[Group]) -> list[str]:
    """The grouping columns that any of the groups has, the recognised ones first."""
    seen = dict.fromkeys(name for group in groups for name in group)
    return [name for name in GROUP_ORDER if name in seen] + [
        name for name in seen if name not in GROUP_ORDER
    ]


def group_values(groups: Sequence[Group], estimates: Sequence[Estimate]) -> dict[str, list[str]]:
    """The grouping columns of estimates, each of which describes its group or a part of it."""
    parts = [each.within for each in estimates]
    distinct = {id(each): each for pair in zip(groups, parts, strict=True) for each in pair}
    return {
        name: [
            part[name] if name in part else group.get(name, "")
            for group, part in zip(groups, parts, strict=True)
        ]
        for name in group_columns(distinct.values())
    }


def estimate_table(
    rows: Iterable[tuple[Group, Estimate]], system: System = "metric"
) -> "pd.DataFrame":
    """The tidy table: grouping columns, then ``COLUMNS``."""
    import pandas as pd  # slow to load, and a process that only draws does without it

    groups, estimates = [], []
    for group, each in rows:
        groups.append(group)
        estimates.append(each)
    table: dict[str, object] = dict(group_values(groups, estimates))
    estimates = converted(estimates, system)
    table |= {name: list(map(attrgetter(name), estimates)) for name in COLUMNS}
    table["n"] = pd.array(np.round(np.array(table["n"], dtype=float)), dtype="Int64")
    return pd.DataFrame(table)


def converted(estimates: Iterable[Estimate], system: System) -> list[Estimate]:
    """Estimates in metric or US units."""
    return list(estimates) if system == "metric" else [x.converted(system) for x in estimates]
