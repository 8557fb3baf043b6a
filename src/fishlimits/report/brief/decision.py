"""The one sentence: keep, change or cannot tell yet, and how sure."""

from fishlimits.assessment.advice.choice import FAIR_CHANCE
from fishlimits.assessment.advice.finding import RankingFinding
from fishlimits.assessment.caps.finding import CapsFinding
from fishlimits.assessment.model.fit import FitFinding
from fishlimits.assessment.outcome import Outcome
from fishlimits.core.units import Units
from fishlimits.core.wording import sentence
from fishlimits.report.brief.words import a_chance, measure_words
from fishlimits.report.document import Paragraph, Tone
from fishlimits.report.sections.advice.ranking_words import option_name
from fishlimits.report.sections.caps.verdict_words import chance_text

_UNSURE = "cannot tell yet"
_TONES: dict[str, Tone] = {"keep": "good", "change": "caution", "cannot tell": "unknown"}


def decision(outcome: Outcome, units: Units) -> Paragraph:
    """The answer in bold, and then the reason for it."""
    ranked = outcome.find(RankingFinding)
    if not (ranked and ranked.advises):
        return Paragraph(f"{_no_advice(outcome)}.", "answer", "unknown", f"{sentence(_UNSURE)}:")
    lead = {
        "change": f"change to {option_name(ranked, ranked.chosen, units)}",
        "keep": "keep today's rule" if ranked.rule_given else "leave it so",
        "cannot tell": f"{_UNSURE}, so make no change for now",
    }[ranked.answer]
    if not ranked.rule_given and ranked.answer != "cannot tell":
        lead = f"if there is no length limit today, {lead}"
    missed = ranked.answer == "keep" and ranked.criteria.goals and ranked.options[0].p_meet < 0.5
    tone = "bad" if missed else _TONES[ranked.answer]
    taken = ", taking the typed values as exact" * ranked.exact
    return Paragraph(f"{_reason(ranked, units)}{taken}.", "answer", tone, f"{sentence(lead)}:")


def _no_advice(outcome: Outcome) -> str:
    ranked, caps = outcome.find(RankingFinding), outcome.find(CapsFinding)
    fit = outcome.find(FitFinding)
    if fit and fit.failures:
        return "the model does not fit these fish, so it cannot say what a rule would do"
    if ranked and not ranked.is_firm:
        return "these data are too weak to compare rules by"
    if not caps or not any(x.sustained or x.caps for x in caps.results):
        unjudged = caps and fit and not caps.is_ladder
        return (
            "the goal cannot be judged from these data" if unjudged else "there is too little data"
        )
    if caps.is_ladder:
        return "no goal was set, so there is nothing to judge a rule by"
    return "no other rules could be compared"


def _reason(ranked: RankingFinding, units: Units) -> str:
    found, goals = ranked.decision, ranked.criteria.goals
    goal = "every goal" if len(goals) > 1 else "the goal"
    sure = "" if ranked.exact else f" ({chance_text(found.sure)} sure)"
    new = option_name(ranked, found.challenger, units)
    now, then = (ranked.options[at].p_meet for at in (0, found.challenger))
    today = "it" if ranked.rule_given and ranked.answer == "keep" else "today's rule"
    meets = f"{today} has {a_chance(now)} of meeting {goal}"
    if ranked.exact:
        meets = f"{today} {'meets' if now > 0.5 else 'does not meet'} {goal}"
    if ranked.answer == "change":
        return _why_change(ranked, goal, sure, units)
    if ranked.answer == "cannot tell":
        if ranked.needs_ages:
            return f"{meets}, but only ageing more fish can show whether a limit would help"
        if ranked.reservations:
            other = "the papers' cap says" if ranked.over_cap else "the surveys say"
            return f"by the model, {meets}, but {other} otherwise"
        if not goals:
            return f"{new} may do better, but today's rule has {a_chance(found.sure)} of being best"
        why = "which is too slim" if then <= FAIR_CHANCE else "but may not be needed"
        if ranked.options[found.challenger].loss >= ranked.options[0].loss:
            why = "but is not worth its cost"
        return f"{meets}; {new} has {a_chance(then)}, {why}"
    if ranked.reason == "out of reach":
        best = ranked.ceiling.p_goals[goals.index(ranked.blocked or goals[0])]
        odds = "" if ranked.exact else f" ({chance_text(best)} chance even with no harvest)"
        return f"no rule is likely to meet {goal}{odds}"
    if ranked.reason == "meets" and goals and not ranked.criteria.sought:
        return meets
    why = "no other rule compared is worth its cost"
    if ranked.reason == "too light":
        why = "fishing is too light for a stricter rule to help"
    return f"{meets}, and {why}{sure}" if goals else f"{why}{sure}"


def _why_change(ranked: RankingFinding, goal: str, sure: str, units: Units) -> str:
    now, then = (ranked.options[at].p_meet for at in (0, ranked.chosen))
    more = f"gives more {measure_words(ranked.criteria.most, units)} than today's rule"
    if not ranked.criteria.goals or (ranked.exact and now >= then):
        return f"it {more}{sure}"
    if ranked.exact:
        return f"it meets {goal}, and today's rule does not"
    text = f"it has {a_chance(then)} of meeting {goal}, against {chance_text(now)} today"
    return text + f", and {more}{sure}" * (ranked.criteria.sought and then - now < 0.1)
