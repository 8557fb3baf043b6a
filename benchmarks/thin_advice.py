"""What comes of a change of rule that is advised with no tags, and with few ages or none.

    python -m benchmarks.thin_advice [LAKES]

Each lake has 450 fish and no length limit. Every second one grows slowly and is fished lightly.
The objectives are the same for all, so that stated chances can be set against what came true.
"""

import re
import sys
from dataclasses import replace

import numpy as np
import pandas as pd

import fishlimits
from benchmarks import individual_lake as lakes
from fishlimits.assessment.advice.agreement import agree
from fishlimits.assessment.advice.choice import Trial

OBJECTIVES = ["psd 30", "psd 45", "psd 60"]
AGED = (0, 10, 50)


def cases(number):
    """A row for each count of aged fish and each objective."""
    rng, slow = np.random.default_rng([10, number]), bool(number % 2)
    lake = lakes.random_lake(rng, rule="none")
    if slow:
        lake = replace(lake, linf=lake.linf * rng.uniform(0.6, 0.8), f=lake.f / 2)
    fish = lakes.survey(lake, rng, int(rng.integers(1, 4)), 450)
    order = rng.permutation(np.flatnonzero(fish.age.notna()))
    today = lakes.long_run(lake, fish=400).psd
    for aged in AGED:
        thin = fish.assign(age=fish.age.where(fish.index.isin(order[:aged])))
        found = fishlimits.rank(thin, objectives=OBJECTIVES, regulation="none").findings[0]
        for goal in found.criteria.goals if found.is_firm else ():
            trial = Trial(replace(found.criteria, goals=(goal,)), found.trial.values)
            at = agree(trial, found.verdicts, found.rough).decision.advised
            rule = re.sub(r"\.\d+", "", str(found.options[at].rule))  # the simulator reads mm
            then = lakes.long_run(lake, rule, fish=400).psd if at else np.nan
            yield {
                "slow": slow,
                "aged": aged,
                "short": today < goal.least,
                "changed": at > 0,
                "stated": trial.p_meet[at],
                "met": then >= goal.least,
                "gained_under_5": then - today < 5,
            }


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 300
    table = pd.DataFrame(row for number in range(count) for row in cases(number))
    by, changed = ["slow", "aged"], table[table.changed].drop(columns=["changed", "short"])
    shares = changed.groupby(by).mean()
    shares.insert(0, "changed_if_short", table[table.short].groupby(by).changed.mean())
    print((100 * shares).round().assign(changes=changed.groupby(by).size()).to_string())
