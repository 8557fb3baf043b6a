"""The choice of a regulation in plain sentences."""

import math
import re
from dataclasses import replace

from fishlimits.assessment.advice.choice import FAIR_CHANCE, LIKELY
from fishlimits.assessment.advice.finding import Option, RankingFinding
from fishlimits.assessment.advice.goals import HARVEST, YIELD, Measure
from fishlimits.assessment.advice.risks import Risk, risks
from fishlimits.assessment.advice.statewide import StatewideRanking
from fishlimits.core.estimates import Estimate
from fishlimits.core.units import Units
from fishlimits.core.wording import listed, plain_words, sentence
from fishlimits.report.rule_words import rule_clauses
from fishlimits.report.sections.caps.verdict_words import chance_text
from fishlimits.report.sections.estimate_parts import limits_text
from fishlimits.simulation.regulations import Regulation

_PARTS = {
    10: "a tenth",
    20: "a fifth",
    25: "a quarter",
    33: "a third",
    50: "half",
    67: "two thirds",
    75: "three quarters",
}
# Fishing that is under this share of the deaths of legal fish is called light.
_LIGHT = 0.25
RISKS = {
    "voluntary_release": "the share of legal fish that anglers let go",
    "release_mortality": "the share of released fish that die",
    "illegal_harvest": "the share of protected fish that are kept",
    "effort": "the change in fishing effort under the new rule",
    "crowding": "the loss of L∞ when biomass doubles",
    "steepness": "the steepness of recruitment against spawners",
}


def rule_name(rule: Regulation, units: Units, same_bag: int | None = None) -> str:
    """``a 15-inch minimum``, without a bag that is the same as today's."""
    if rule.bag and rule.bag == same_bag:
        rule = replace(rule, bag=None)
    first, *rest = rule_clauses(rule, units)
    if first[0].isdigit():
        first = f"{'an' if re.match(r'8|1[18][-–. ]', first) else 'a'} {first}"
    elif not rule.release:
        first = f"having {first}"
    return f"{first} ({', '.join(rest)})" if rest else first


def option_name(finding: RankingFinding, at: int, units: Units) -> str:
    """An option by name."""
    rule, bag = finding.options[at].rule, finding.fishery.rule.bag
    return rule_name(rule, units, bag) if at else "today's rule"


def change_words(percent: float, what: str) -> str:
    """``about a quarter less harvest``."""
    if not math.isfinite(percent):
        return f"far more {what} than the little that there is today"
    if abs(percent) < 3.5:
        return f"about the same {what}"
    if percent <= -99.5:
        return f"no {what}"
    if percent >= 95:
        return f"about {round(1 + percent / 100, 1):g} times the {what}"
    near = min(_PARTS, key=lambda part: abs(part - abs(percent)))
    if near == 50 and abs(percent + 50) <= 2.5:
        return f"about half the {what}"
    amount = _PARTS[near] if abs(near - abs(percent)) <= 2.5 and near != 50 else ""
    less = "fewer" if what.startswith("fish") else "less"
    return f"about {amount or f'{abs(percent):.0f}%'} {'more' if percent > 0 else less} {what}"


def level_words(measure: Measure, value: Estimate, units: Units) -> str:
    """What a rule makes of one measure."""
    name = measure.name(units)
    if measure.is_amount:
        return change_words(value.estimate, name)
    if measure.unit != "%":
        return f"a {name} of {units.amount(round(value.estimate), measure.unit)}"
    article, limits = "an" if name.startswith(("SPR", "RSD")) else "a", limits_text(value)
    return f"{article} {name} of {value.estimate:.0f}{'%' * (not measure.is_ratio)}{limits}"


def ranking_text(finding: RankingFinding, units: Units) -> str:
    """The answer for the first screen. It is empty where there is nothing to decide."""
    if finding.reason == "no goals":
        return ""
    if finding.reason == "weak data":
        parts = (plain_words(x, units) for x in (finding.cautions[0], finding.remedy))
        return f"Cannot tell yet, so keep today's rule for now. {' '.join(parts)}".strip()
    words = {"keep": _keep, "change": _change, "cannot tell": _cannot_tell}[finding.answer]
    text = words(finding, units)
    for each in finding.reservations:
        text += f" {plain_words(each.message, units)}"
        text += f" {plain_words(each.fix, units)}" * finding.needs_ages
    return text + basis_text(finding)


def _chance(finding: RankingFinding, chance: float, form: str = " ({} chance)") -> str:
    return "" if finding.exact else form.format(chance_text(chance))


def _meets(finding: RankingFinding, at: int) -> str:
    """``is likely to meet the objective (85% chance)``."""
    chance = finding.options[at].p_meet
    verb = "is likely to meet" if chance >= LIKELY else "is unlikely to meet"
    if finding.exact:
        verb = "meets" if chance >= LIKELY else "misses"
    elif 0.35 < chance < 0.65:
        verb = "may or may not meet"
    return (
        f"{verb} the objective{'s' * (len(finding.criteria.goals) > 1)}{_chance(finding, chance)}"
    )


def _offer(finding: RankingFinding, at: int, units: Units) -> str:
    """What a new rule would give, and what it would cost."""
    own, most = finding.options[at], finding.criteria.most
    parts = [_meets(finding, at)] * bool(finding.criteria.goals)
    if finding.criteria.sought and most not in (YIELD, HARVEST):
        parts.append(f"would give {level_words(most, own.shown(most), units)}")
    return f"{listed(parts)}, with {_cost(own)}" if parts else f"would give {_cost(own)}"


def _keep(finding: RankingFinding, units: Units) -> str:
    text, new = "Keep today's rule.", finding.decision.challenger
    if finding.reason == "out of reach":
        return f"{text} {sentence(_out_of_reach(finding, units))}"
    text += f" It {_meets(finding, 0)}." * bool(finding.criteria.goals)
    if finding.reason == "too light":
        gain = change_words(
            finding.ceiling.changes[finding.large].estimate, finding.large.name(units)
        )
        return (
            f"{text} Fishing is too light for a stricter rule to help: even with no harvest there "
            f"would be {gain}."
        )
    if not new or (finding.reason == "meets" and not finding.criteria.sought):
        return text
    at = finding.safest or new
    text += " None of the rules compared is worth its cost"
    if finding.criteria.goals and finding.options[at].p_meet < 0.01:
        return f"{text}, as none would do."
    return f"{text}: {option_name(finding, at, units)} {_offer(finding, at, units)}."


def _change(finding: RankingFinding, units: Units) -> str:
    at = finding.chosen
    text = f"Change to {option_name(finding, at, units)}. It {_offer(finding, at, units)}."
    if finding.criteria.goals:
        text += f" Today's rule {_meets(finding, 0)}."
    if finding.criteria.sought:
        text += _chance(
            finding, finding.decision.sure, " The chance that today's falls short is {}."
        )
    if finding.criteria.goals and (safest := finding.safest) not in (0, at):
        own = finding.options[safest]
        text += (
            f" The safest rule is {option_name(finding, safest, units)}"
            f"{_chance(finding, own.p_meet)}, with {_cost(own)}."
        )
    return text


def _cannot_tell(finding: RankingFinding, units: Units) -> str:
    at, text = finding.decision.challenger, "Cannot tell yet, so keep today's rule for now."
    text += f" It {_meets(finding, 0)}." * bool(finding.criteria.goals)
    if finding.reservations:
        return text
    name = option_name(finding, at, units)
    text += f" The best change would be to {name}, which {_offer(finding, at, units)}."
    if finding.options[at].p_meet <= FAIR_CHANCE:
        return f"{text} That is too slim a chance to change a rule for."
    if finding.options[at].loss >= finding.options[0].loss:
        return f"{text} On these data that is not worth its cost."
    return (
        f"{text} A change needs a {finding.criteria.sure:.0%} chance that today's rule falls short."
    )


def _out_of_reach(finding: RankingFinding, units: Units) -> str:
    goal, fishery = finding.blocked or finding.criteria.goals[0], finding.fishery
    light = fishery.f[0] < _LIGHT * fishery.z[0]
    why = "fishing is too light to be the cause" if light else "too many fish die naturally"
    best = level_words(goal.measure, finding.ceiling.shown(goal.measure), units)
    odds = _chance(finding, finding.ceiling.p_goals[finding.criteria.goals.index(goal)])
    if goal.measure.is_ratio and finding.ceiling.shown(goal.measure).estimate < 0.5:
        why = "the fish do not grow large enough"
    return (
        f"no regulation is likely to give {goal.describe(units)}{odds}: {why}. Even with no "
        f"harvest there would be {best}."
    )


def _risk_value(risk: Risk, value: float) -> str:
    return f"{value:.2f}" if risk.name == "steepness" else f"{round(100 * value, 1):.2g}%"


def usual_range(risk: Risk) -> str:
    """``5% to 20%``."""
    return f"{_risk_value(risk, risk.low)} to {_risk_value(risk, risk.high)}"


def turning_point(risk: Risk) -> str:
    """Where in its range a risk reverses the advice."""
    if risk.share in (0, 1):
        return "anywhere in that range" if risk.share else "nowhere in that range"
    return f"{'above' if risk.upward else 'below'} about {_risk_value(risk, round(risk.beyond, 2))}"


def if_reversed(finding: RankingFinding, units: Units) -> str:
    """What a risk would do. It is tried on one new rule, so another might then be advised."""
    new = option_name(finding, finding.decision.challenger, units)
    return f"a change to {new} would {'not ' * bool(finding.chosen)}be worth making"


def risk_text(finding: RankingFinding, units: Units) -> str:
    """The assumption that is most likely to reverse the advice."""
    if not (found := risks(finding)):
        return ""
    risk = found[0]
    if not risk.share:
        return (
            "No one assumption about anglers, crowding or recruitment would reverse this advice "
            "within its usual range."
        ) + f" The nearest to doing so is {RISKS[risk.name]}." * (risk.room < found[-1].room - 0.01)
    return (
        f"The assumption most likely to reverse this advice is {RISKS[risk.name]}, which may be "
        f"from {usual_range(risk)}. {sentence(turning_point(risk))}, {if_reversed(finding, units)}."
    )


def _cost(option: Option) -> str:
    harvest, weight = (option.changes[each].estimate for each in (HARVEST, YIELD))
    if abs(harvest - weight) <= 5:
        return change_words(harvest, "harvest")
    return f"{change_words(harvest, 'fish kept')} and {change_words(weight, 'weight kept')}"


def basis_text(finding: RankingFinding) -> str:
    """What the answer rests on that the user did not supply."""
    guesses = ["a guess at natural mortality"] * (finding.source == "m_estimators")
    guesses += ["lengths with few or no ages"] * finding.rough
    guesses += ["there being no length limit today"] * (not finding.rule_given)
    return f" This rests on {listed(guesses, 'and on')}." * bool(guesses)


def statewide_text(finding: StatewideRanking, units: Units) -> str:
    """The answer for one rule across waters."""
    decision, now = finding.decision, finding.options[0]
    own = finding.options[decision.challenger]
    name, sure = rule_name(own.rule or Regulation(), units), chance_text(decision.sure)
    which = f"all {finding.waters:,} waters"
    if finding.left_out:
        which = f"the {finding.waters:,} waters whose data allow advice"
    answers = {
        "change": f"change to {name} ({sure} sure to beat today's rules). It",
        "keep": f"keep today's rules ({sure} sure). The best change, {name},",
        "cannot tell": f"cannot tell yet, so keep today's rules for now. The best change, {name},",
    }
    text = f"As one rule for {which}, {answers[decision.answer]}"
    if finding.has_goals:
        count = f"{own.meeting.estimate:,.0f}{limits_text(own.meeting, ',.0f')}"
        text += f" would meet the objectives in about {count} of them, "
        text += f"against {now.meeting.estimate:,.0f} today, and"
    cost = own.changes[finding.measures.index(HARVEST)]
    text += f" would give the median water {change_words(cost, 'fish kept')}."
    if finding.has_goals and finding.changing:
        text += (
            f" Advice water by water changes the rule in {finding.changing:,}, and meets the "
            f"objectives in about {finding.tailored:,.0f}."
        )
    if finding.guessed:
        some = f" in {finding.guessed:,} of them" * (finding.guessed < finding.waters)
        text += f" This rests on a guess at natural mortality{some}."
    if finding.unaged:
        text += f" In {finding.unaged:,} more the fish may be stunted, and should be aged first."
    return text
