"""Regulations compared, in one water and across waters."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fishlimits.assessment.advice.detection import (
    FALSE_ALARMS,
    HORIZONS,
    YEARS_BEFORE,
    detection,
)
from fishlimits.assessment.advice.finding import Option, RankingFinding
from fishlimits.assessment.advice.goals import HARVEST, YIELD, Measure
from fishlimits.assessment.advice.method import how_chosen
from fishlimits.assessment.advice.ranking import MOST_GAIN
from fishlimits.assessment.advice.risks import risks
from fishlimits.assessment.advice.search import better_rule, front, over_natural_mortality
from fishlimits.assessment.advice.statewide import StatewideRanking
from fishlimits.assessment.tags.exploitation import SOURCE_NAMES
from fishlimits.core.units import Units
from fishlimits.core.wording import sentence
from fishlimits.estimators.rates import conditional
from fishlimits.report.document import Badge, Block, Cell, Column, Paragraph, Section, Table
from fishlimits.report.rule_words import category_words, rule_label
from fishlimits.report.sections import describe
from fishlimits.report.sections.advice.ranking_charts import closer_charts, front_chart
from fishlimits.report.sections.advice.ranking_words import (
    RISKS,
    option_name,
    ranking_text,
    risk_text,
    rule_name,
    statewide_text,
    turning_point,
    usual_range,
)
from fishlimits.report.sections.caps.verdict_words import chance_text

_NO_GOALS = "No objective was given, so today's rule stands. Give one, or something to maximize."
_BLANKS = " A blank is a gain too great to measure against the little that there is today."


@describe.register
def _(finding: RankingFinding, units: Units) -> Section:
    text = ranking_text(finding, units) or _NO_GOALS
    blocks: list[Block] = [Paragraph(text, "answer" if finding.asked else "plain")]
    if finding.advises:
        blocks += [
            side_by_side(finding, units),
            Paragraph(how_chosen(finding.criteria, units), "aside"),
        ]
        blocks += [Paragraph(risk_text(finding, units))] * bool(risks(finding))
    return Section("Regulations compared", [*blocks, *_every_rule(finding, units)])


def after_the_brief(finding: RankingFinding, units: Units) -> Section:
    """The section without the advice, which a brief has given."""
    blocks = _every_rule(finding, units) or [Paragraph("The data are too weak to compare rules.")]
    return Section("Regulations compared", blocks)


def _every_rule(finding: RankingFinding, units: Units) -> list[Block]:
    if not finding.is_firm:
        return []
    closer = [*_chance_table(finding, units), *_risk_table(finding, units)] if finding.asked else []
    blocks: list[Block] = [outcome_table(finding, finding.options, units)]
    blocks.append(Paragraph(_footing(finding)))
    if finding.crowded:
        caption = f"The same, if L∞ fell by {finding.crowding:.0%} whenever biomass doubled."
        blocks.append(replace(outcome_table(finding, finding.crowded, units), caption=caption))
    blocks += [*_searched(finding, units), front_chart(finding, front(finding), units)]
    closer += [*_cm_range(finding, units), *_noticing(finding, units)]
    closer += closer_charts(finding, units)
    return [*blocks, Section("A closer look at the rules", closer, folded=True)]


def side_by_side(finding: RankingFinding, units: Units) -> Table:
    """Today's rule, the best new rule and one other."""
    places, survey = finding.side_by_side, finding.monitoring
    options = [finding.options[at] for at in places]
    amounts = finding.large, YIELD, HARVEST
    columns = [Column("Rule"), Column("Meets goals")]
    columns += [measure_column(each, units) for each in amounts]
    rows: list[list[Cell]] = [
        [
            _label(finding, at, finding.options, units),
            _chance(finding, option.p_meet) if finding.criteria.goals else None,
            *(replace(option.changes[each], unit="") if at else None for each in amounts),
        ]
        for at, option in zip(places, options, strict=True)
    ]
    if survey:
        name, over = survey.measure.name(units), f"over {max(HORIZONS)}"
        columns += [Column(f"Years for {name} to settle"), Column("Years until surveys show it")]
        found = detection(finding.fishery, [each.rule for each in options[1:]], survey)
        rows[0] += [None, None]
        for row, each in zip(rows[1:], found, strict=True):
            row += [str(each.settles or over), str(each.shows or over)]
    return Table("Today's rule beside the best others, in the long run.", columns, rows)


def measure_column(measure: Measure, units: Units, change: bool = False) -> Column:
    """The heading of a measure, or of the change in it."""
    name = sentence(measure.name(units))
    if measure.is_amount and measure.length:
        name = name.replace(units.length(measure.length), category_words(measure.length, units))
    if measure.is_amount or change:
        return Column(f"{name}, change", "%", 0)
    return Column(name, "" if measure.is_ratio else measure.unit, 0)


def outcome_table(finding: RankingFinding, options: Sequence[Option], units: Units) -> Table:
    """What each rule gives in the long run."""
    shown = [*options, *[finding.ceiling] * (options is finding.options)]
    goals = bool(finding.criteria.goals)
    rows: list[list[Cell]] = [
        [
            "catch and release"
            if option is finding.ceiling
            else _label(finding, at, options, units),
            _chance(finding, option.p_meet) if goals else None,
            *(
                replace(each, unit="") if at or not measure.is_amount else None
                for measure in finding.measures
                for each in [option.shown(measure)]
            ),
        ]
        for at, option in enumerate(shown)
    ]
    for rule in finding.unjudged:
        rows.append([rule_label(rule, units), "needs creel data", *[None] * len(finding.measures)])
    columns = [Column("Rule"), Column("Meets goals")]
    columns += [measure_column(each, units) for each in finding.measures]
    caption = "Each rule in the long run. Changes are from today's rule."
    blank = any(
        math.isnan(x.changes[m].estimate) for x in shown for m in finding.measures if m.is_amount
    )
    return Table(caption + _BLANKS * blank, columns, rows)


def _label(finding: RankingFinding, at: int, options: Sequence[Option], units: Units) -> Cell:
    own = finding.asked and options is finding.options
    roles = ["today"] * (at == 0) + ["advised"] * (own and at == finding.chosen)
    roles += ["safest"] * bool(own and finding.criteria.goals and at == finding.safest)
    label = rule_label(options[at].rule, units) + f" ({', '.join(roles)})" * bool(roles)
    return Badge(label, "good") if "advised" in roles else label


def _chance(finding: RankingFinding, chance: float) -> str:
    return ("yes" if chance > 0.5 else "no") if finding.exact else chance_text(chance)


def _risk_table(finding: RankingFinding, units: Units) -> list[Block]:
    rows = [
        [
            sentence(RISKS[each.name]),
            usual_range(each),
            turning_point(each),
        ]
        for each in risks(finding)
    ]
    name = option_name(finding, finding.decision.challenger, units)
    columns = [Column("Assumption"), Column("Usual range"), Column("Reverses the advice")]
    return [Table(f"Today's rule against {name}, one assumption at a time.", columns, rows)] * bool(
        rows
    )


def _chance_table(finding: RankingFinding, units: Units) -> list[Block]:
    most = finding.criteria.most
    columns = [
        Column("Rule"),
        *(Column(sentence(g.describe(units))) for g in finding.criteria.goals),
    ]
    rows: list[list[Cell]] = [
        [
            _label(finding, at, finding.options, units),
            *(_chance(finding, each) for each in option.p_goals),
            _chance(finding, option.p_meet) if len(option.p_goals) > 1 else None,
            _chance(finding, option.p_best),
            option.loss,
        ]
        for at, option in enumerate(finding.options)
    ]
    caption = (
        "The chance of meeting each objective, and of being best: of meeting them all with the "
        f"{'most' if most.is_amount else 'highest'} {most.name(units)}."
    )
    loss = Column("Expected loss", decimals=2)
    return [Table(caption, [*columns, Column("All of them"), Column("Best"), loss], rows)]


def _footing(finding: RankingFinding) -> str:
    f, m = finding.fishery.f[0], finding.fishery.stock.m[0]
    basis = {"given_m": "natural mortality as given", "m_estimators": "no measure of exploitation"}
    return (
        f"With {basis.get(finding.source) or f'exploitation {SOURCE_NAMES[finding.source]}'}, "
        f"fish that anglers may keep die at F {f:.2f} (cf {conditional(f):.0%}) and "
        f"M {m:.2f} (cm {conditional(m):.0%})."
    )


def _cm_range(finding: RankingFinding, units: Units) -> list[Block]:
    moot = finding.measured or finding.needs_ages or not finding.asked
    if not (cases := [] if moot else over_natural_mortality(finding)):
        return []
    measures = list(dict.fromkeys((finding.size, YIELD)))
    rows: list[list[Cell]] = []
    for case in cases:
        trial, at = case.trial, case.trial.decision.advised
        if not trial.met.any():
            rows.append([100 * case.cm, 100 * case.cf, "none meets the objectives"])
            continue
        values = [float(trial.values[m][at, 0]) - 100 * m.is_amount for m in measures]
        values = [
            each if each <= MOST_GAIN or not m.is_amount else math.nan
            for each, m in zip(values, measures, strict=True)
        ]
        label = rule_label(finding.options[at].rule, units) + " (today)" * (at == 0)
        rows.append([100 * case.cm, 100 * case.cf, label, *values])
    text = (
        "There is no estimate of exploitation. The Z of legal fish allows any natural mortality "
        f"up to a cm of {conditional(finding.fishery.z[0]):.0%}, at which nothing is harvested "
        "and no rule matters. A tagging study would show which row is right."
    )
    columns = [Column("If cm is", "%", 0), Column("cf is", "%", 0), Column("Advised rule")]
    columns += [measure_column(each, units) for each in measures]
    caption = "The range of natural mortality that this Z allows, at the estimates."
    return [Paragraph(text), Table(caption, columns, rows)]


def _searched(finding: RankingFinding, units: Units) -> list[Block]:
    found = front(finding)
    slots = "slots" if found.step == 1 else f"slots with ends every {found.step} inches"
    if better := better_rule(finding):
        rule, chance = better
        odds = f" ({chance_text(chance)} chance of the objectives)"
        odds *= bool(finding.criteria.goals and not finding.exact)
        text = (
            f"A search of whole-inch minimums and {slots} finds that {rule_name(rule, units)} "
            f"would be advised over these rules{odds}. "
            "Add it as a candidate to see it beside them."
        )
        return [Paragraph(text)]
    if not found.trial.met.any():
        return [Paragraph(f"At the estimates, no whole-inch minimum will do, nor will {slots}.")]
    return []


def _noticing(finding: RankingFinding, units: Units) -> list[Block]:
    survey, rules = finding.monitoring, [each.rule for each in finding.options[1:]]
    if not (survey and rules):
        return []
    found = detection(finding.fishery, rules, survey)
    name = survey.measure.name(units)
    caption = (
        f"The chance that yearly surveys of {survey.fish:,.0f} stock-length fish show the change "
        f"in {name} against {YEARS_BEFORE} years before it, at the estimates, with year classes "
        f"that vary by {survey.recruitment_cv:.0%} and {FALSE_ALARMS:.0%} false alarms. A "
        f"reference water, whose year classes have a correlation of {survey.correlation:g} with "
        "these, adds noise of its own, but tells a rule's effect from a regional change."
    )
    columns = [Column("Rule"), *(Column(f"{each} years") for each in HORIZONS)]
    columns += [Column(f"{each} years, with reference") for each in HORIZONS]
    rows = [
        [
            rule_label(x.rule, units),
            *(chance_text(way[at - 1]) for way in (x.alone, x.paired) for at in HORIZONS),
        ]
        for x in found
    ]
    return [Table(caption, columns, rows)]


@describe.register
def _(finding: StatewideRanking, units: Units) -> Section:
    goals = finding.has_goals
    rows: list[list[Cell]] = [
        [
            Badge(f"{name} (advised)", "good")
            if at == finding.chosen
            else name + " (safest)" * (goals and at == finding.safest),
            each.meeting if goals else None,
            each.harmed if goals and at else None,
            *(value if at else math.nan for value in each.changes),
            chance_text(each.p_best),
        ]
        for at, each in enumerate(finding.options)
        for name in [rule_label(each.rule, units) if each.rule else each.meeting.label]
    ]
    columns = [
        Column("Rule"),
        Column("Waters that meet objectives", decimals=0 if finding.waters > 9 else 1),
        Column("Waters that would cease to", decimals=0),
        *(measure_column(each, units, change=True) for each in finding.measures),
        Column("Least loss"),
    ]
    caption = f"Each rule in {finding.waters:,} waters. Changes are those of the median water."
    answer = Paragraph(statewide_text(finding, units), "answer")
    return Section("One rule for all waters", [answer, Table(caption, columns, rows)])
