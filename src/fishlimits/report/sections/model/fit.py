"""The fitted model: whether it fits, what it says, and what that rests on."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fishlimits.assessment.model.fit import FitFinding, part_names
from fishlimits.assessment.model.fitting import FEWEST_TO_JUDGE
from fishlimits.core.estimates import Estimate
from fishlimits.core.notices import Notice
from fishlimits.core.units import Units
from fishlimits.core.wording import listed, plain_words
from fishlimits.model.borrowing import FEWEST_AGED
from fishlimits.report.document import Block, Cell, Column, Paragraph, Section, Table
from fishlimits.report.names import gear_words
from fishlimits.report.sections import describe
from fishlimits.report.sections.estimate_parts import in_percent
from fishlimits.report.sections.model.fit_charts import catch_chart, stock_chart
from fishlimits.report.sections.tags import percent_text

# Each quantity's title, and the part of the model whose check says what decided it.
_ROWS = {
    "linf": ("Length that old fish approach, L∞", "growth"),
    "k": ("Growth coefficient, K", "growth"),
    "t0": ("Age at zero length, t0", "growth"),
    "m": ("Natural mortality, M", "m"),
    "f": ("Fishing mortality of legal fish, F", "f"),
    "z": ("Total mortality of legal fish, Z", ""),
    "u": ("Legal fish kept in a year, u", "f"),
    "smallest_kept": ("Length from which anglers care to keep fish", ""),
    "recruitment_cv": ("Variation among year classes, CV", ""),
    "long_run_psd": ("PSD in the long run", ""),
    "long_run_psd_p": ("PSD-P in the long run", ""),
}
# Shares of the prior's variance that the data removed.
_BY_DATA, _BY_PRIOR = 0.6, 0.25


@describe.register
def _(finding: FitFinding, units: Units) -> Section:
    headline = _headline(finding, units)
    blocks: list[Block] = [headline, Paragraph(_basis(finding)), _table(finding)]
    charts = filter(None, (catch_chart(finding), stock_chart(finding)))
    return Section(finding.topic, [*blocks, *charts])


def failure_headline(failures: Sequence[Notice], what: str, units: Units) -> Paragraph:
    """That the fit fails, and how."""
    how = " ".join(plain_words(each.message, units) for each in failures)
    return Paragraph(f"The fit fails, so do not rely on {what}. {how}", "answer", "bad")


def _headline(finding: FitFinding, units: Units) -> Paragraph:
    """How the fit fails, or else what it says of fishing and natural deaths."""
    if finding.failures:
        return failure_headline(finding.failures, "these estimates", units)
    if finding.large < FEWEST_TO_JUDGE:
        text = "Too few fish of stock length were caught to show mortality, so it is only assumed."
        return Paragraph(text, "answer", "unknown")
    m = finding.get("m")
    limits = f" ({m.lower:.2f}–{m.upper:.2f})" if m.upper - m.lower >= 0.01 else ""
    text = (
        f"Anglers keep {percent_text(finding.get('u'))} of the legal fish each year, and natural "
        f"mortality M is {m.estimate:.2f}{limits}."
    )
    if finding.basis == "mostly borrowed":
        lead = "These fish are too few to say much, so this is mostly what is usual elsewhere."
        return Paragraph(f"{lead} {text}", "answer", "unknown")
    if all(_decided_by(finding, part) == "the prior" for part in ("m", "f")):
        text += " These data say little about either, so both are mostly assumed."
    elif _decided_by(finding, "f") != "the data":
        text += " The split between the two is partly assumed."
    return Paragraph(f"The model passes its tests of fit. {text}", "answer")


def _decided_by(finding: FitFinding, part: str) -> str:
    checks = finding.checks
    share = checks.from_data[part]
    # Lengths alone seem to settle growth, but would fit other curves nearly as well.
    if part == "growth" and finding.aged < FEWEST_AGED:
        return "both" if share > _BY_PRIOR and finding.basis == "own lengths" else "the prior"
    # Surveys show Z. Unless a rate was measured, F is what an assumed M leaves of it.
    if part == "f" and share >= _BY_DATA > checks.from_data["m"] and "rates" not in checks.misfit:
        return "both"
    return "the data" if share >= _BY_DATA else "both" if share > _BY_PRIOR else "the prior"


def _basis(finding: FitFinding) -> str:
    years, waters = finding.years, finding.waters
    when = f" in {years[0]}" if years else ""
    if len(years) > 1:
        when = f" in {len(years)} years from {years[0]} to {years[-1]}"
    gear = f", caught by {gear_words(finding.gear)}" if finding.gear else ""
    aged = f"{finding.aged:,.0f} aged fish" if finding.aged else "no aged fish"
    prior = "what is usual for the species"
    if waters:
        prior = f"what {waters:,} other {'waters show' if waters > 1 else 'water shows'}"
    parts = [
        f"The fit rests on {finding.large:,.0f} fish of stock length{gear}{when}, and {aged}.",
        f"Its starting point, the prior, is {prior}, with any values that were given.",
    ]
    words = {
        "the data": "The data decided {}.",
        "both": "Data and prior both shaped {}.",
        "the prior": "The prior decided {}.",
    }
    for source, form in words.items():
        if names := [x for part, x in part_names().items() if _decided_by(finding, part) == source]:
            parts.append(form.format(listed(names)))
    return " ".join(parts)


def _as_shown(each: Estimate) -> Estimate:
    """Shares in percent, PSD bare, and no limits for a length that was given."""
    if each.quantity == "u":
        return in_percent(each)
    if each.quantity == "smallest_kept" and each.upper < 1.01 * each.lower:
        return replace(each, lower=math.nan, upper=math.nan)
    return replace(each, unit="") if "psd" in each.quantity else each


def _table(finding: FitFinding) -> Table:
    rows: list[list[Cell]] = [
        [title, _as_shown(each), _decided_by(finding, part) if part else None]
        for quantity, (title, part) in _ROWS.items()
        for each in finding.all(quantity)
    ]
    columns = [Column("Quantity"), Column("Estimate (95% limits)"), Column("Decided by")]
    return Table("The model's estimates. “Both” is the data and the prior.", columns, rows)
