"""What each water has to lend, and which waters each population borrows from."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from fishlimits.assessment.caps.finding import objectives_of
from fishlimits.assessment.context import Context
from fishlimits.assessment.model.fitting import FEWEST_TO_JUDGE, gear_family, likeliest
from fishlimits.assessment.model.observations import model_data
from fishlimits.assessment.model.priors import has_own_scale, usual_prior
from fishlimits.assessment.reference.measures import Likeness, measures, survey_measures
from fishlimits.core.arrays import Floats
from fishlimits.core.estimates import Group
from fishlimits.core.wording import notice
from fishlimits.model.borrowing import FEWEST_AGED, Evidence, Lender, Lenders, evidence_of
from fishlimits.model.checks import check_fit
from fishlimits.model.posterior import Start

FEWEST_WATERS = 3
GROUP = "water group"
"""What the column that groups waters is called among a population's fish."""
_GENERIC = re.compile(r"\b(lake|lk|reservoir|res)\b")

_Values = tuple[dict[str, int], Floats]
"""Each water's place, and the waters' values of one measure."""


class Kind(NamedTuple):
    """Populations that can speak for each other: the model's parameters mean the same in them."""

    species: str
    length_kind: str
    stock_length: float
    middle_age: float


@dataclass(frozen=True, eq=False)
class Water:
    """One population as it stands alone. It has no ``evidence`` if its fish could not be fitted.

    ``start`` and the steps that are ``done`` spare its own assessment some work, and are not saved.
    """

    name: str
    group: str
    kind: Kind
    aged: int
    evidence: Evidence | None
    measures: Mapping[Likeness, float]
    start: Start | None = None
    done: Mapping[Callable[..., Any], Any] = field(default_factory=dict)


def water_key(name: str) -> str:
    """The same for Lake Arbuckle and ARBUCKLE. To mistake two waters for one costs little."""
    return " ".join(re.findall(r"\w+", _GENERIC.sub("", name.casefold()))) or name.casefold()


def kind_of(context: Context) -> Kind | None:
    """None where the model's scale would differ from water to water."""
    population = context.population
    if not (population.species and has_own_scale(context)):
        return None
    usual, lengths = usual_prior(context), population.length_kind
    return Kind(population.species.name, lengths, round(usual.stock_length, 1), usual.middle_age)


def in_enough_waters(groups: Sequence[Group]) -> list[Group]:
    """The populations whose species is in enough waters to learn from."""
    waters = defaultdict(set)
    for each in groups:
        waters[each.get("species")].add(each.get("water"))
    return [each for each in groups if len(waters[each.get("species")]) >= FEWEST_WATERS]


def is_worth_fitting(context: Context) -> bool:
    """Whether there is anything to judge, as there is not for a species without standards."""
    return context.maybe(objectives_of) is not None


def describe_water(context: Context) -> Water | None:
    """What a population's own fish say."""
    try:
        kind, data = kind_of(context), context.maybe(model_data)
        if kind is None or data is None:
            return None
        enough = data.seen.large >= FEWEST_TO_JUDGE or data.seen.aged >= FEWEST_AGED
        evidence, start = None, None
        if found := context.maybe(likeliest) if enough else None:
            model, mode = found
            start = Start.of(mode)
            if not check_fit(model, mode).failed:
                evidence = evidence_of(mode, model.prior, gear_family(data))
        values = {each: value.estimate for each, value in context.need(measures).items()}
    except Exception:  # its own assessment meets the same fault later, and reports it
        return None
    name, aged = context.population.group.get("water", ""), round(data.seen.aged)
    done = context.results_of(model_data, survey_measures)
    return Water(name, _group_of(context), kind, aged, evidence, values, start, done)


class Pool:
    """The waters that populations borrow from, and are compared with."""

    def __init__(self, waters: Iterable[Water]) -> None:
        # Under "" stand all the waters of a kind, whatever their group.
        self._members: dict[tuple[Kind, str], list[tuple[str, Water]]] = defaultdict(list)
        self._groups: dict[tuple[Kind, str], str] = {}
        for each in waters:
            key = water_key(each.name)
            self._groups[each.kind, key] = each.group
            for group in {"", each.group.casefold()}:
                self._members[each.kind, group].append((key, each))
        self._lenders: dict[tuple[Kind, str], Lenders | None] = {}
        self._values: dict[tuple[Kind, str], dict[Likeness, _Values]] = {}

    def lend(self, context: Context, start: Start | None = None) -> Context:
        """The context with its group's other waters or, if they are too few, with all of them."""
        kind, key = kind_of(context), water_key(context.population.group.get("water", ""))
        if kind is None:
            return context
        wanted = _group_of(context) or self._groups.get((kind, key), "")
        for group in dict.fromkeys([wanted.casefold(), ""]):
            lenders = self._lenders_of(context, kind, group)
            if lenders and lenders.count(key) >= FEWEST_WATERS - 1:
                context.borrowed = lenders.lend(key, start)
                break
        context.peers = {
            likeness: np.delete(values, places.get(key, []))
            for likeness, (places, values) in self._values_of(kind, group).items()
        }
        context.peer_group = wanted if group else ""
        if wanted and not group and context.borrowed:
            said = notice("small_water_group", group=wanted, least=FEWEST_WATERS - 1)
            population = context.population
            context.population = replace(population, notices=(*population.notices, said))
        return context

    def _lenders_of(self, context: Context, kind: Kind, group: str) -> Lenders | None:
        if (kind, group) not in self._lenders:
            members = self._members[kind, group]
            found = [Lender(key, x.evidence, x.aged) for key, x in members if x.evidence]
            self._lenders[kind, group] = Lenders(found, usual_prior(context)) if found else None
        return self._lenders[kind, group]

    def _values_of(self, kind: Kind, group: str) -> dict[Likeness, _Values]:
        """Each water counts once: where it is several populations, by their mean."""
        if (kind, group) not in self._values:
            found: dict[Likeness, dict[str, list[float]]] = defaultdict(dict)
            for key, water in self._members[kind, group]:
                for likeness, value in water.measures.items():
                    found[likeness].setdefault(key, []).append(value)
            self._values[kind, group] = {
                likeness: (
                    {key: at for at, key in enumerate(waters)},
                    np.array([sum(each) / len(each) for each in waters.values()]),
                )
                for likeness, waters in found.items()
            }
        return self._values[kind, group]


def _group_of(context: Context) -> str:
    """As the settings say, or else as the files say of most of its fish."""
    names, counts = np.unique(context.population.fish.text(GROUP), return_counts=True)
    known = counts * (names != "")
    return context.settings.water.group or (str(names[known.argmax()]) if known.any() else "")
