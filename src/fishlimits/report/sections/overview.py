"""The first screen of a report: the answer, and a table of verdicts with the worst first."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fishlimits.assessment.advice.finding import RankingFinding
from fishlimits.assessment.advice.statewide import StatewideRanking
from fishlimits.assessment.caps.finding import CapResult, CapsFinding
from fishlimits.assessment.fish.size_structure import StructureFinding
from fishlimits.assessment.model.fit import FitFinding
from fishlimits.assessment.outcome import Outcome
from fishlimits.assessment.reference.by_catch import FEW
from fishlimits.assessment.run import Run
from fishlimits.caps.objectives import Objective
from fishlimits.caps.verdicts import WORST_FIRST, Verdict
from fishlimits.core.estimates import Estimate, group_title
from fishlimits.core.units import Units
from fishlimits.core.wording import plain_words
from fishlimits.report.brief.decision import decision
from fishlimits.report.document import Badge, Block, Cell, Column, Link, Paragraph, Section, Table
from fishlimits.report.rule_words import rule_label
from fishlimits.report.sections.advice.ranking_words import basis_text, statewide_text
from fishlimits.report.sections.attention import last_year, needing_attention
from fishlimits.report.sections.caps.verdict_words import (
    answer_text,
    chance_text,
    verdict_badge,
)

_IN_SHORT, _RULES_IN_SHORT = 5, 3
# In the data it is "too little data", which would puzzle the owner of thousands of fish.
_NO_FIT = Badge("model does not fit", "unknown")
_COUNTED: dict[str | None, str] = {
    "exceeded": "Mortality is over the cap in {}.",
    "unreachable": "An objective is out of reach of the fish's growth in {}.",
    "watch": "Mortality is close to the cap, and needs watching, in {}.",
    "within": "Mortality is within the cap in {}.",
    None: "There is no objective to judge by in {}, so the table shows the best that today's "
    "mortality can sustain.",
    _NO_FIT.text: "The model does not fit the fish of {}.",
    "too little data": "There is too little data to judge {}.",
}
_COLUMNS = (
    Column("Population"),
    Column("Species"),
    Column("Objective"),
    Column("Verdict"),
    Column("Mortality", "%", 0),
    Column("Cap", "%", 0),
    Column("Chance over"),
    Column("Best sustained"),
    Column("Found", decimals=0),
    Column("Year", decimals=0),
    Column("Fish", decimals=0),
    Column("Rests on"),
    Column("Rule to choose"),
)
_FILTERS = ("Population", "Species", "Verdict", "Rests on")


def verdict_of(outcome: Outcome) -> Verdict | None:
    """The population's worst verdict; None where it has a ladder in place of objectives."""
    caps = outcome.find(CapsFinding)
    if caps is None:
        return "too little data"
    if caps.is_ladder:
        return None if any(each.sustained for each in caps.results) else "too little data"
    verdicts = {each.judgement.verdict for each in caps.results}
    # One objective met does not make up for another that cannot be judged.
    if verdicts == {"within", "too little data"}:
        return "too little data"
    return min(verdicts, key=WORST_FIRST.index)


def _does_not_fit(outcome: Outcome) -> bool:
    caps = outcome.find(CapsFinding)
    return bool(caps and caps.caution)


def is_flagged(outcome: Outcome) -> bool:
    """Whether the population needs a manager's attention."""
    return not outcome.by_catch and verdict_of(outcome) in ("exceeded", "unreachable", "watch")


def worst_first(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """By-catch last; by verdict, firm before rough; by the chance of being over; then by fish."""

    def rank(outcome: Outcome) -> tuple[float, ...]:
        caps, fish = outcome.find(CapsFinding), _estimate(outcome, "fish")
        results = caps.results if caps and not caps.is_ladder else ()
        chances = [each.judgement.chance for each in results]
        return (
            outcome.by_catch,
            WORST_FIRST.index(verdict_of(outcome) or "within"),
            bool(caps and caps.rough),
            -max((each for each in chances if not math.isnan(each)), default=0),
            -fish.estimate if fish else 0,
        )

    return sorted(outcomes, key=rank)


def answer(outcome: Outcome, units: Units, lead: str = "") -> Paragraph:
    """One population's decision. Where the fitted model gives no advice, what is known instead."""
    caps, ranked = outcome.find(CapsFinding), outcome.find(RankingFinding)
    said = decision(outcome, units)
    text = f"{said.lead} {said.text}"
    if caps is None and outcome.failures:
        text += f" {plain_words(outcome.failures[-1].message, units)}"
    elif caps and not (ranked and ranked.advises and caps.long_run):
        text += f" {answer_text(caps, units)}"
    elif caps:
        text += "".join(
            _found(outcome, each.objective, units) for each in caps.results if not caps.is_ladder
        )
    for basis in caps.notices if caps and caps.rough else ():
        if basis.code == "rests_on":
            text += f" {plain_words(basis.message, units)}"
    if ranked and ranked.advises:
        text += basis_text(replace(ranked, rough=False))
    return Paragraph(text, "answer", said.tone, lead)


def _found(outcome: Outcome, objective: Objective, units: Units) -> str:
    """What the latest survey showed of an objective's own index."""
    if not (value := outcome.surveyed.found.get(objective.text)):
        return ""
    amount = objective.amount(value.estimate, units)
    return f" The goal is {objective.describe(units)}, and the latest survey found {amount}."


def statewide_answers(run: Run, units: Units) -> list[Paragraph]:
    """The one rule that would serve each sport fish's waters best, the commonest first."""
    sought = {each.group.get("species") for each in run.outcomes if not each.by_catch}
    found = (x.find(StatewideRanking) for x in run.comparisons if x.group.get("species") in sought)
    return [
        Paragraph(statewide_text(each, units), "answer", lead=f"{group_title(each.group)}.")
        for each in list(filter(None, found))[:FEW]
    ]


def answers(outcomes: Sequence[Outcome], units: Units) -> list[Paragraph]:
    """Each population's answer where they are few, and else a count of each verdict."""
    whose = "sport fish " * any(each.by_catch for each in outcomes)
    outcomes = [each for each in outcomes if not each.by_catch]
    if len(outcomes) <= FEW:
        return [
            answer(each, units, f"{group_title(each.group)}." if each.group else "")
            for each in outcomes
        ]
    counts = Counter(_NO_FIT.text if _does_not_fit(x) else verdict_of(x) for x in outcomes)
    of = f" of the {len(outcomes):,} {whose}populations"
    sentences = [
        _COUNTED[verdict].format(f"{counts[verdict]:,}{of * (not at)}")
        for at, verdict in enumerate(filter(counts.get, _COUNTED))
    ]
    if unruled := sum(each.regulation is None for each in outcomes):
        which = f" for {unruled:,} of them" * (unruled < len(outcomes))
        sentences.append(f"Today's rule was not given{which}, and was taken to be no length limit.")
    return [Paragraph(" ".join(sentences), "answer")]


def answer_lines(run: Run, units: Units) -> list[str]:
    """The overview in short, as plain text."""
    outcomes = worst_first(run.outcomes)
    sought = [each for each in outcomes if not each.by_catch]
    lines = [f"{each.lead} {each.text}".strip() for each in answers(outcomes, units)]
    if len(sought) > FEW and (urgent := needing_attention(sought, units)[:_IN_SHORT]):
        lines.append("Most in need of attention:")
        lines += [f"- {group_title(each.group)}: {why}" for each, why in urgent]
    shared = statewide_answers(run, units)
    lines += [f"{each.lead} {each.text}" for each in shared[:_RULES_IN_SHORT]]
    return lines + ["The report has one rule for other species too."] * bool(
        shared[_RULES_IN_SHORT:]
    )


def verdict_tables(
    outcomes: Sequence[Outcome], links: Mapping[str, str], units: Units
) -> tuple[list[Block], list[Block]]:
    """The overview's tables, and then the by-catch's. ``links`` lead from a title to a section."""
    names = dict(zip(outcomes, short_names(outcomes), strict=True))

    def linked(outcome: Outcome, name: str) -> Cell:
        title = group_title(outcome.group)
        return Link(name, links[title]) if title in links else name

    def table(caption: str, found: Sequence[Outcome]) -> Table:
        many = len(outcomes) > FEW
        split = many and len({each.group.get("species") for each in outcomes}) > 1
        rows: list[list[Cell]] = []
        for outcome in found:
            species = outcome.group["species"] if split else None
            rest = {x: value for x, value in outcome.group.items() if x != "species"}
            name = group_title(rest) if split else names[outcome]
            fish, fit = _estimate(outcome, "fish"), outcome.find(FitFinding)
            judged = many and verdict_of(outcome) != "too little data"
            last: list[Cell] = [last_year(outcome), fish.estimate if fish else None]
            last += [fit.basis if fit and judged else None, _choice(outcome, units)]
            cells = _verdict_cells(outcome, units)
            rows += [[linked(outcome, name), species, *middle, *last] for middle in cells]
        caption += " Mortality and caps are annual."
        caption += " “Found” is the objective's measure, or else PSD, in one gear's latest survey."
        if many and len({row[2] for row in rows} - {None}) == 1:
            caption += f" The objective is {next(row[2] for row in rows if row[2])}."
            rows = [[*row[:2], None, *row[3:]] for row in rows]
        return Table(caption, _COLUMNS, rows, _FILTERS * many)

    sought, others = ([x for x in outcomes if x.by_catch == each] for each in (False, True))
    first: list[Block] = []
    if len(sought) > FEW and (urgent := needing_attention(sought, units)):
        rows: list[list[Cell]] = [
            [linked(each, names[each]), why, last_year(each), _choice(each, units)]
            for each, why in urgent
        ]
        columns = [Column("Population"), Column("Why"), Column("Survey year"), _COLUMNS[-1]]
        first.append(Table("The populations that most need attention.", columns, rows))
    first.append(table(f"Every {'sport fish ' * bool(others)}population, the worst first.", sought))
    if not others:
        return first, []
    title = f"Forage and by-catch: {len(others):,} more populations"
    return first, [Section(title, [table("Other species.", others)], folded=True)]


def short_names(outcomes: Sequence[Outcome]) -> list[str]:
    """The populations' titles, less whatever they all share."""
    differing = {
        name
        for name in outcomes[0].group
        if len(outcomes) == 1 or len({each.group[name] for each in outcomes}) > 1
    }
    return [
        group_title({name: value for name, value in each.group.items() if name in differing})
        for each in outcomes
    ]


def _verdict_cells(outcome: Outcome, units: Units) -> list[list[Cell]]:
    caps, found = outcome.find(CapsFinding), outcome.surveyed.found

    def seen(name: str) -> Cell:
        value = found.get(name)
        return replace(value, unit="") if value and value.unit == "%" else value

    def badge(verdict: Verdict, rough: bool = False) -> Badge:
        return _NO_FIT if _does_not_fit(outcome) else verdict_badge(verdict, rough)

    unjudged: list[Cell] = [None, badge("too little data"), None, None, None, None]
    best = next((each for each in caps.results if each.sustained), None) if caps else None
    if caps is None or (caps.is_ladder and best is None):
        return [[*unjudged, seen("psd")]]
    if caps.is_ladder and best:
        rough = "rough" if caps.rough else None
        return [[None, rough, caps.a, None, None, _best(best, units), seen("psd")]]
    return [
        [
            each.objective.describe(units),
            badge(each.judgement.verdict, caps.rough),
            # A figure too weak to judge by is shown in its own section, beside the reason.
            *([None, None] if each.reason else [caps.a, each.cap_a]),
            chance_text(each.judgement.chance),
            None,
            seen(each.objective.text),
        ]
        for each in caps.results
    ]


def _choice(outcome: Outcome, units: Units) -> str | None:
    ranked = outcome.find(RankingFinding)
    if not (ranked and ranked.advises):
        return None
    if ranked.answer == "cannot tell":
        return "cannot tell yet"
    if ranked.reason in ("out of reach", "not worth it"):
        return "today's; no rule helps enough"
    return rule_label(ranked.options[ranked.chosen].rule, units) if ranked.chosen else "today's"


def _best(result: CapResult, units: Units) -> str:
    objective, value = result.objective, result.sustained
    return f"{objective.measure(units)} {objective.amount(value.estimate, units)}" if value else ""


def _estimate(outcome: Outcome, quantity: str) -> Estimate | None:
    structure = outcome.find(StructureFinding)
    return next(iter(structure.all(quantity)), None) if structure else None
