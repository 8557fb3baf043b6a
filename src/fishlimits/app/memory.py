"""Assessing populations again only as far as an edit touches them."""

import hashlib
import io
import pickle
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, TypeVar, cast

from fishlimits.assessment.context import Context
from fishlimits.assessment.field_studies.matching import FieldFinding
from fishlimits.assessment.grouping import Populations
from fishlimits.assessment.model.fitting import fitted, likeliest
from fishlimits.assessment.model.observations import model_data
from fishlimits.assessment.outcome import Outcome, context_of
from fishlimits.assessment.parallel import map_in_order
from fishlimits.assessment.reference.lending import lending
from fishlimits.assessment.reference.waters import Water, in_enough_waters, is_worth_fitting
from fishlimits.assessment.run import ASSESSING, Progress, assess_population, describe_waters, told
from fishlimits.assessment.study import Settings, Study
from fishlimits.core.estimates import Group, group_title
from fishlimits.core.threads import one_thread

T = TypeVar("T")

# What is asked of a population plays no part in its fit.
_ASKED: dict[str, Any] = {
    "objectives": True,
    "candidates": True,
    "ranking": {"require", "maximize", "sure", "objective_worth", "density_growth", "sample_size"},
}
_FEW_POPULATIONS = 8


class Memory:
    """The latest result under each name, with a key to all that it depends on."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, tuple[Hashable, Any]] = {}

    def recall(self, name: Hashable, key: Hashable, work: Callable[[], T]) -> T:
        """The result, from ``work`` if it is not current."""
        kept = self._kept.get(name)
        if kept is None or kept[0] != key:
            kept = self._kept[name] = key, work()
        return cast(T, kept[1])

    def recall_each(
        self,
        kind: str,
        groups: Sequence[Group],
        key_of: Callable[[Group], Hashable],
        work: Callable[[list[Group]], Iterable[T]],
    ) -> list[T]:
        """A result for each group. ``work`` is given only those whose result is not current."""
        kept = {title: self._kept.get((kind, title)) for title in map(group_title, groups)}
        found = {title: each for title, each in kept.items() if each}
        stale = [x for x in groups if found.get(group_title(x), [None])[0] != key_of(x)]
        for group, result in zip(stale, work(stale), strict=True):
            title = group_title(group)
            found[title] = self._kept[kind, title] = key_of(group), result
        return [found[title][1] for title in kept]


@dataclass(frozen=True, eq=False)
class Assessor:
    """Gives what ``assess_survey`` would, for any of the populations."""

    study: Study
    populations: Populations
    field_findings: tuple[FieldFinding, ...]
    memory: Memory
    _keys: dict[str, Hashable] = field(default_factory=dict, init=False)

    def alone(self, group: Group) -> Context:
        """The population's context, with nothing borrowed."""
        return context_of(self.populations.population(group), self.study, self.field_findings)

    @one_thread()
    def context(self, group: Group) -> Context:
        """The population's context, with what it borrows, and with its fit if it has one."""
        context = self._lend(group)(self.alone(group))
        key = self._own_key(group), self._others_key(group)
        kept: dict[Any, Any] = self.memory.recall(("fit", group_title(group)), key, dict)
        context.take_over(kept)
        # A fault in the fit is met again by the step that needs it, and reported there.
        with suppress(Exception):
            if is_worth_fitting(context):
                context.need(fitted)
        kept |= context.results_of(model_data, likeliest, fitted)
        return context

    def outcomes(
        self,
        groups: Sequence[Group],
        pool: Executor | None = None,
        progress: Progress | None = None,
    ) -> tuple[Outcome, ...]:
        """The populations' outcomes. Many that are out of date are spread over ``pool``."""

        def assess(stale: list[Group]) -> Iterable[Outcome]:
            if len(stale) > _FEW_POPULATIONS:
                contexts = (self._lend(x, pool, progress)(self.alone(x)) for x in stale)
                done = map_in_order(assess_population, contexts, pool)
            else:
                done = (assess_population(self.context(each)) for each in stale)
            return told(done, ASSESSING, len(stale), progress)

        return tuple(self.memory.recall_each("outcome", groups, self._outcome_key, assess))

    def _lend(
        self, group: Group, pool: Executor | None = None, progress: Progress | None = None
    ) -> Callable[[Context], Context]:
        def describe(stale: list[Group]) -> list[Water | None]:
            field = self.field_findings
            return describe_waters(self.populations, stale, self.study, field, pool, progress)

        def first_pass(groups: Sequence[Group]) -> list[Water | None]:
            return self.memory.recall_each("water", groups, self._own_key, describe)

        species = group.get("species")
        work = partial(lending, self._by_species[species], self.study, first_pass)
        return self.memory.recall(("lending", species), self._others_key(group), work)

    @cached_property
    def _by_species(self) -> dict[str | None, list[Group]]:
        found: dict[str | None, list[Group]] = defaultdict(list)
        for each in self.populations.groups:
            found[each.get("species")].append(each)
        return found

    def _own_key(self, group: Group) -> Hashable:
        """The fish, studies and settings that its own fit rests on."""
        if (title := group_title(group)) not in self._keys:
            context = self.alone(group)
            settings = context.settings.model_dump_json(
                include=set(Settings.model_fields), exclude=_ASKED
            )
            data = context.population, context.given(FieldFinding), context.seed, context.draws
            self._keys[title] = settings, _digest(data)
        return self._keys[title]

    def _others_key(self, group: Group) -> Hashable:
        """The same of all the waters that it may borrow from."""
        if (name := f"waters of {group.get('species')}") not in self._keys:
            alike = in_enough_waters(self._by_species[group.get("species")])
            keys = [self._own_key(each) for each in alike if self.study.reference.borrow]
            self._keys[name] = self.study.reference.model_dump_json(), _digest(repr(keys))
        return self._keys[name]

    def _outcome_key(self, group: Group) -> Hashable:
        asked = self.study.settings_for(group).model_dump_json(include=_ASKED)
        kinds = frozenset(map(type, self.field_findings))
        return self._own_key(group), self._others_key(group), asked, kinds


def _digest(data: object) -> bytes:
    out = io.BytesIO()
    pickler = pickle.Pickler(out)
    pickler.fast = True  # so that equal data give equal bytes, whichever objects they share
    pickler.dump(data)
    return hashlib.sha256(out.getvalue()).digest()
