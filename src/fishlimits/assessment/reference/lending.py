"""Where a run's populations borrow: from its saved references, or else from each other."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from fishlimits.assessment.context import Context
from fishlimits.assessment.reference.file import load_reference
from fishlimits.assessment.reference.waters import (
    Pool,
    Water,
    in_enough_waters,
    is_worth_fitting,
    water_key,
)
from fishlimits.assessment.study import Study
from fishlimits.core.estimates import Group, group_title
from fishlimits.core.threads import one_thread
from fishlimits.core.wording import notice


def lending(
    groups: Sequence[Group],
    study: Study,
    first_pass: Callable[[Sequence[Group]], Sequence[Water | None]],
) -> Callable[[Context], Context]:
    """A function that gives a context its other waters.

    A species that a saved reference holds borrows from that alone, so that an answer does not
    depend on which other waters happen to be in the spreadsheet.
    """
    if not study.reference.borrow:
        return lambda context: context
    saved = _saved_waters(study.reference.files)
    held = {each.kind.species for each in saved}
    own = in_enough_waters([each for each in groups if each.get("species") not in held])
    found = dict(zip(map(group_title, own), first_pass(own), strict=True))
    pool = Pool([*saved, *filter(None, found.values())])

    @one_thread()
    def lend(context: Context) -> Context:
        group = context.population.group
        alone, is_held = found.get(group_title(group)), group.get("species") in held
        context.take_over(alone.done if alone else {})
        if is_held or group_title(group) in found:
            context = pool.lend(context, alone.start if alone else None)
        said = []
        if is_held and context.borrowed:
            said += [notice("unnamed_water")] * (not group.get("water"))
        elif saved and is_worth_fitting(context):
            said.append(notice("not_in_reference"))
        population = context.population
        context.population = replace(population, notices=(*population.notices, *said))
        return context

    return lend


def _saved_waters(files: Sequence[str]) -> list[Water]:
    """A water that is in several files is taken from the first."""
    waters: list[Water] = []
    for path in files:
        known = {(each.kind, water_key(each.name)) for each in waters}
        new = load_reference(path).waters
        waters += [each for each in new if (each.kind, water_key(each.name)) not in known]
    return waters
