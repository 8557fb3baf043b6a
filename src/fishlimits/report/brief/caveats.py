"""What could reverse the advice, what it rests on, and what to measure next."""

from collections.abc import Iterable, Iterator

from fishlimits.assessment.advice.finding import RankingFinding
from fishlimits.assessment.advice.risks import risks
from fishlimits.assessment.advice.value_of_information import NextSteps, Question
from fishlimits.assessment.caps.finding import CapsFinding
from fishlimits.assessment.caps.fishing_mortality import FishingMortalityFinding
from fishlimits.assessment.fish.size_structure import StructureFinding
from fishlimits.assessment.model.fit import FitFinding
from fishlimits.assessment.outcome import Outcome
from fishlimits.core.notices import Notice
from fishlimits.core.units import Units
from fishlimits.core.wording import sentence
from fishlimits.report.brief.words import a_chance, plain
from fishlimits.report.document import Paragraph
from fishlimits.report.sections.advice.ranking_words import (
    RISKS,
    if_reversed,
    rule_name,
    turning_point,
    usual_range,
)
from fishlimits.report.sections.advice.value_of_information import WORK

_MOST_WARNINGS, _WORTH_DOING = 3, 0.1
_RISKS = RISKS | {
    "crowding": "how much shorter the fish would grow if they were twice as crowded",
    "steepness": "how well a few spawners can restock the water, on a scale up to 1",
}
# The brief says these in words of its own.
_TOLD = {
    "rests_on",
    "no_u",
    "ranking_in_doubt",
    "rough_ranking",
    "ranking_no_errors",
    "no_errors",
    "gears_pooled",
    "taken_as_exact",
}
_UNMEASURED = "Harvest was not measured, so how many of the deaths are due to anglers is a guess."


def caveat_blocks(outcome: Outcome, units: Units) -> Iterator[Paragraph]:
    """The closing paragraphs of a brief."""
    if text := reversal(outcome, units):
        yield Paragraph(text, lead="What could reverse this.")
    if found := caveats(outcome, units):
        yield Paragraph(" ".join(found), lead="Bear in mind.")
    yield Paragraph(fieldwork(outcome, units), lead="Next fieldwork.")


def reversal(outcome: Outcome, units: Units) -> str:
    """The one assumption most likely to reverse the advice."""
    ranked = outcome.find(RankingFinding)
    if not (ranked and (found := risks(ranked))):
        return ""
    risk = found[0]
    if not risk.share:
        return (
            "No one assumption about anglers, crowding or spawning does so within its usual "
            f"range. The nearest is {_RISKS[risk.name]}."
        )
    span = usual_range(risk)
    where = f"{span}, as has been found elsewhere" if risk.share == 1 else turning_point(risk)
    return f"{sentence(_RISKS[risk.name])}. If it is {where}, {if_reversed(ranked, units)}."


def caveats(outcome: Outcome, units: Units) -> list[str]:
    """Those of the data have their own room, so that none is crowded out by those of a goal."""
    fit, ranked, caps = (
        outcome.find(FitFinding),
        outcome.find(RankingFinding),
        outcome.find(CapsFinding),
    )
    sizes, split = outcome.find(StructureFinding), outcome.find(FishingMortalityFinding)
    of_data = [*(fit.failures if fit else ()), *outcome.notices]
    of_data += [x for each in (fit, sizes) if each for x in each.notices]
    if not (fit or ranked):
        of_data += outcome.failures[-1:]
    found, unsaid = _warnings(of_data, units)
    guessed = (known := ranked or split) and known.source == "m_estimators"
    found += [_UNMEASURED] * bool(guessed and not (fit and fit.failures))
    if fit and fit.basis != "own ages":
        found += [plain(x.message, units) for x in fit.notices if x.code == "rests_on"]
    elif fit and len(fit.years) < 2:
        found.append("One year's survey cannot tell a strong year class from good survival.")
    if outcome.regulation is None and (fit or ranked):
        found.append("Today's rule was not given, and was taken to be no length limit.")
    if ranked and ranked.exact:
        found.append("The typed values have no stated error, so no chances can be given.")
    elif ranked and any(x.code in ("ranking_no_errors", "taken_as_exact") for x in ranked.notices):
        found.append("Some typed values have no stated error, so the chances are too sure.")
    found += [plain(each, units) for each in (ranked.cautions if ranked else ())]
    # The brief shows no ladder of caps, so their assumptions do not bear on it.
    caps = None if fit and caps and caps.is_ladder else caps
    of_goals = [x for each in (caps, ranked) if each for x in each.notices if x not in of_data]
    if ranked and ranked.is_firm and not ranked.reservations:
        # Its chances are then the simulated fishery's, and owe nothing to the papers' formula.
        of_goals = [each for each in of_goals if each.code != "already_protected"]
    more, others = _warnings(of_goals, units)
    found += more
    if unsaid := unsaid + others:
        found.append(f"The full report has {unsaid} more warning{'s' * (unsaid > 1)} on this.")
    return list(dict.fromkeys(filter(None, found)))


def fieldwork(outcome: Outcome, units: Units) -> str:
    """What would settle the open question, or else what the data most lack."""
    steps, fit = outcome.find(NextSteps), outcome.find(FitFinding)
    if steps and steps.questions and steps.questions[0].fieldwork:
        best, whether = steps.questions[0].fieldwork[0], _whether(steps.questions[0], units)
        if best.settles >= _WORTH_DOING:
            work = sentence(WORK[best.kind].format(best.amount))
            return f"{work}, which would have {a_chance(best.settles)} of settling {whether}."
        if not fit or fit.basis == "own ages":
            return f"Keep up the usual surveys. No extra work is likely to settle {whether}."
    if fit and fit.failures:
        return "Check the lengths and ages for slips, then survey again and age fish of all sizes."
    if basis := next((x for x in fit.notices if x.code == "rests_on"), None) if fit else None:
        return plain(basis.fix, units)
    if not outcome.surveyed.rows:
        return "Check the typed values by a survey: measure about 100 adults, and age 50."
    return "Measure about 100 adult fish, and age 50 of all sizes."


def _whether(question: Question, units: Units) -> str:
    if question.rule is None or question.is_today:
        return "whether today's rule meets the goal"
    name = rule_name(question.rule, units)
    return f"whether {name} would {'meet the goal' if question.goal else 'do better'}"


def _warnings(notices: Iterable[Notice], units: Units) -> tuple[list[str], int]:
    """The first few that anyone can read, and how many others there are."""
    kinds = {x.message: x for x in notices if x.level != "note" and x.code not in _TOLD}
    said = list(filter(None, (plain(each, units) for each in kinds)))[:_MOST_WARNINGS]
    return said, len(kinds) - len(said)
