"""What was surveyed, and how the water compares with others."""

import math
from datetime import MAXYEAR, date, timedelta

from fishlimits.assessment.fish.size_structure import StructureFinding
from fishlimits.assessment.outcome import Outcome
from fishlimits.assessment.reference.standing import Standing, StandingFinding
from fishlimits.assessment.surveyed import Surveyed
from fishlimits.core.units import Units
from fishlimits.core.wording import listed
from fishlimits.report.document import Paragraph
from fishlimits.report.names import gear_words
from fishlimits.report.rule_words import rule_label
from fishlimits.simulation.regulations import parse_regulation

_MOST_GEARS = 3
_TOPICS = {
    "cpue_stock": "catch rate",
    "psd": "the share of good-sized fish",
    "growth": "growth",
    "wr_stock": "body condition",
    "wr_quality": "body condition",
}
_LOW, _HIGH = 25, 75


def facts(outcome: Outcome, units: Units) -> str:
    """Dates, gear, the numbers of fish, and the rule in force."""
    seen = outcome.surveyed
    rule = rule_label(parse_regulation(outcome.regulation), units) if outcome.regulation else ""
    today = f"Today's rule: {rule or 'not given'}."
    if not seen.rows:
        return f"From typed growth and mortality, with no survey. {today}"
    gears = list(map(gear_words, seen.gears))
    if len(gears) > _MOST_GEARS:
        gears[_MOST_GEARS - 1 :] = [f"{len(gears) - _MOST_GEARS + 1} other gears"]
    survey = f"Surveyed {_dates(seen)}" + f" by {listed(gears)}" * bool(gears)
    counts = f"{seen.measured:,.0f} fish measured, and {seen.aged:,.0f} aged"
    if (sizes := outcome.find(StructureFinding)) and sizes.shares:
        counts = "the catch is given as shares, not as numbers of fish"
    elif not (sizes and sizes.numbers.size):
        counts = (
            f"{seen.aged:,.0f} fish counted by age" if seen.aged else "no fish measured or aged"
        )
    return f"{survey}: {counts}. {today}"


def _dates(seen: Surveyed) -> str:
    if len(seen.years) != 1:
        return f"from {seen.years[0]} to {seen.years[-1]}" if seen.years else "on unknown dates"
    year = seen.years[0]
    days = (date(year, 1, 1) + timedelta(each - 1) for each in seen.days if 0 < year < MAXYEAR)
    names = list(dict.fromkeys(f"{each.day} {each:%B}" for each in days))
    return f"{('in', 'on', 'from')[len(names)]} {' to '.join(names)}".strip() + f" {year}"


def comparison(outcome: Outcome) -> Paragraph | None:
    """Where the water stands among others, or else among the AFS's surveys."""
    finding, lead = outcome.find(StandingFinding), "How it compares."
    places: dict[str, dict[str, list[float]]] = {}
    for each in finding.standings if finding else ():
        against, place = _place(each)
        if (topic := _TOPICS.get(each.likeness.measure)) and against:
            places.setdefault(against, {}).setdefault(topic, []).append(place)
    if not places:
        text = "No like surveys of other waters were at hand."
        return Paragraph(text, lead=lead) if outcome.surveyed.rows else None
    sentences = []
    for against, topics in places.items():
        bands: dict[str, list[str]] = {}
        for topic, found in topics.items():
            mean = sum(found) / len(found)
            band = "lowest quarter" if mean < _LOW else "top quarter" if mean > _HIGH else ""
            bands.setdefault(band or "middle half", []).append(topic)
        parts = [f"in the {band} for {listed(names)}" for band, names in bands.items()]
        sentences.append(f"Among {against}, it is {'; and '.join(parts)}.")
    years = {each.own.within.get("year") for each in finding.standings} if finding else set()
    # Like gears are compared together, so the latest of them may not be the survey shown.
    others = filter(None, years - {outcome.surveyed.latest[0]})
    sentences += [f"The survey compared is that of {year}." for year in others]
    return Paragraph(" ".join(sentences), lead=lead)


def _place(standing: Standing) -> tuple[str, float]:
    known = next((x for x in standing.yardsticks if not math.isnan(x.percentile)), None)
    if known is None:
        return "", math.nan
    kind = f"{known.water_type.replace('-', ' ')}s"
    afs = f"American Fisheries Society surveys of {kind} ({known.area})"
    return afs if known.area else "the other waters surveyed", known.percentile
