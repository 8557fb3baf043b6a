"""Among many populations, a warning is said once, and only if it could change a decision.

What is taken from the run's list stays there as a note, and stays a warning on its own page.
"""

from collections import Counter
from dataclasses import replace

from fishlimits.assessment.caps.finding import CapsFinding
from fishlimits.assessment.fish.ages import AgesFinding
from fishlimits.assessment.fish.growth import GrowthFinding
from fishlimits.assessment.fish.length_based import LengthBasedFinding
from fishlimits.assessment.fish.mortality import MortalityFinding
from fishlimits.assessment.fish.natural_mortality import NaturalMortalityFinding
from fishlimits.assessment.fish.year_classes import YearClassFinding
from fishlimits.assessment.outcome import Outcome
from fishlimits.assessment.reference.by_catch import FEW
from fishlimits.core.notices import Notice
from fishlimits.core.wording import notice

_BESIDE_THE_FIT = (
    AgesFinding,
    GrowthFinding,
    MortalityFinding,
    LengthBasedFinding,
    NaturalMortalityFinding,
    YearClassFinding,
)
_FEW_AGED = {"no_ages", "few_ages", "no_growth"}
_FEW_FISH = {"few_to_judge", "too_few_to_fit"}
# The reader has warned of the odd weights, and one sample costs only a standard error.
_SLIGHT = {"odd_wr", "one_sample"}
# These have the same words for every population, or for every one of a species.
_ALIKE = ("no_u", "standard_revised")


def said_once(outcomes: tuple[Outcome, ...]) -> tuple[tuple[Outcome, ...], list[Notice]]:
    """The outcomes with their minor warnings marked, and the warnings that many of them share."""
    if len(outcomes) <= FEW:
        return tuple(map(_without_the_rough_method, outcomes)), []
    outcomes = tuple(map(_with_minor_warnings, outcomes))
    found = [[x for x in each.placed_notices() if x.level == "warning"] for each in outcomes]
    codes = [{x.code for x in each} for each in found]
    n = Counter(code for each in codes for code in each)
    thin = sum(bool(each & _FEW_FISH) for each in codes)
    alike = Counter(replace(x, place="") for each in found for x in each if x.code in _ALIKE)
    once = [
        replace(x, place=f"{count:,} population{'s' * (count > 1)}") for x, count in alike.items()
    ]
    once += [
        notice("smallest_assumed.many", n=n["smallest_assumed"]),
        notice("time_to_age.many", n=n["time_to_age"]),
        notice("effort_missing.many", n=n["effort_missing"]),
        notice("gears_pooled.many", n=n["gears_pooled"]),
    ]
    once = [each for each in once if n[each.code] > FEW]
    shared = {each.code for each in once}
    if thin > FEW:
        once.append(notice("few_to_judge.many", n=thin))
        shared |= _FEW_FISH
    return tuple(replace(each, minor=each.minor | shared) for each in outcomes), once


def _without_the_rough_method(outcome: Outcome) -> Outcome:
    """Where the fit judges, doubts about the method from lengths alone would seem to be its own."""
    judged, rough = outcome.find(CapsFinding), outcome.find(LengthBasedFinding)
    if not (judged and judged.long_run and rough):
        return outcome
    others = {x.code for each in outcome.findings if each is not rough for x in each.notices}
    return replace(outcome, minor=frozenset({x.code for x in rough.notices} - others))


def _with_minor_warnings(outcome: Outcome) -> Outcome:
    """The papers' methods matter little where the fit judges, or where too few fish were caught."""
    judged, minor = outcome.find(CapsFinding), set(_SLIGHT)
    codes = {each.code for each in outcome.placed_notices()}
    if (judged and judged.long_run) or codes & _FEW_FISH:
        beside = [each for each in outcome.findings if isinstance(each, _BESIDE_THE_FIT)]
        minor |= {one.code for each in beside for one in each.notices} | _FEW_AGED
    if judged and judged.long_run:
        minor -= {each.code for each in judged.notices}
    return replace(outcome, minor=frozenset(minor))
