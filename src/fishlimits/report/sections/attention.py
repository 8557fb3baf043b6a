"""The few waters of a state that most need attention, and why."""

import math
from collections.abc import Iterator, Sequence

from fishlimits.assessment.caps.finding import CapResult, CapsFinding
from fishlimits.assessment.model.fit import FitFinding
from fishlimits.assessment.outcome import Outcome
from fishlimits.assessment.reference.standing import StandingFinding
from fishlimits.caps.objectives import Objective
from fishlimits.core.estimates import Estimate
from fishlimits.core.units import Units
from fishlimits.core.wording import listed
from fishlimits.report.sections.caps.verdict_words import chance_text
from fishlimits.report.sections.reference import among_peers, measure_words

_MOST, _RECENT_YEARS = 10, 10
_LOWEST_TENTH, _FEWEST_PEERS = 10, 10
# Both PSDs, and both Wrs, tell much the same story.
_TOPICS = {"psd_p": "psd", "wr_quality": "wr_stock"}


def needing_attention(worst_first: Sequence[Outcome], units: Units) -> list[tuple[Outcome, str]]:
    """Those that miss an objective, or nearly; then, of those with none, the lowest among peers.

    Old surveys say little of today, so they come last.
    """
    missing = sorted((x for x in worst_first if _at_risk(x) or _seen_short(x)), key=_urgency)
    unjudged = [x for x in worst_first if (caps := x.find(CapsFinding)) and caps.is_ladder]
    lows = {each: _lowest(each) for each in unjudged}
    low = sorted(filter(lows.get, lows), key=lambda x: (-len(set(lows[x].values())), -len(lows[x])))
    since = max(last_year(each) or 0 for each in worst_first) - _RECENT_YEARS
    found = sorted([*missing, *low], key=lambda each: (last_year(each) or since) < since)
    return [(each, " ".join(_reasons(each, units))) for each in found[:_MOST]]


def last_year(outcome: Outcome) -> int | None:
    """That of the latest survey behind the verdict."""
    year = outcome.surveyed.latest[0]
    return int(year) if year.isdecimal() else None


def _at_risk(outcome: Outcome) -> list[CapResult]:
    caps = outcome.find(CapsFinding)
    results = caps.results if caps and not caps.is_ladder else ()
    return [x for x in results if x.judgement.verdict in ("exceeded", "unreachable", "watch")]


def _seen_short(outcome: Outcome) -> dict[Objective, Estimate]:
    """Where the fit fails, the objectives that the latest survey surely misses, with its values."""
    caps, fit = outcome.find(CapsFinding), outcome.find(FitFinding)
    results = caps.results if caps and not caps.is_ladder and fit and fit.failures else ()
    seen = {x.objective: outcome.surveyed.found.get(x.objective.text) for x in results if x.reason}
    return {objective: x for objective, x in seen.items() if x and x.upper < objective.value}


def _urgency(outcome: Outcome) -> tuple[bool, bool, float]:
    """Missed before nearly so, firm before rough, then by how far short it falls even at best."""
    caps, results = outcome.find(CapsFinding), _at_risk(outcome)
    best = [x.sustained.upper / x.objective.value for x in results if x.sustained]
    short = [each.upper / objective.value for objective, each in _seen_short(outcome).items()]
    return (
        not short and all(each.judgement.verdict == "watch" for each in results),
        bool(caps and caps.rough),
        min((each for each in best + short if not math.isnan(each)), default=math.inf),
    )


def _reasons(outcome: Outcome, units: Units) -> Iterator[str]:
    yield from _missed(outcome, units)
    if lowest := _lowest(outcome):
        yield f"In the lowest tenth of like waters for {listed(list(lowest))}."


def _missed(outcome: Outcome, units: Units) -> Iterator[str]:
    caps = outcome.find(CapsFinding)
    for each in _at_risk(outcome):
        objective, judgement = each.objective, each.judgement
        text = "May miss " if judgement.verdict == "watch" else "Misses "
        text += objective.describe(units)
        if each.sustained and not math.isnan(each.sustained.estimate):
            text += f", with {objective.amount(each.sustained.estimate, units)} in the long run"
        if judgement.verdict == "unreachable":
            text += ", and would even with no fishing"
        elif chance := chance_text(judgement.chance):
            text += f" (chance of missing: {chance})"
        yield f"{text}{', by a rough answer' * bool(caps and caps.rough)}."
        if seen := outcome.surveyed.found.get(objective.text):
            yield f"The latest survey found {objective.amount(seen.estimate, units)}."
    for objective, seen in _seen_short(outcome).items():
        yield (
            f"Missed {objective.describe(units)} in the latest survey, with "
            f"{objective.amount(seen.estimate, units)}. The model does not fit these fish."
        )


def _lowest(outcome: Outcome) -> dict[str, str]:
    """The measures in the lowest tenth of other waters', each with its topic."""
    finding = outcome.find(StandingFinding)
    return {
        measure_words(each): _TOPICS.get(each.likeness.measure, each.likeness.measure)
        for each in (finding.standings if finding else ())
        if (peers := among_peers(each))
        and peers.percentile <= _LOWEST_TENTH
        and peers.summary.n >= _FEWEST_PEERS
    }
