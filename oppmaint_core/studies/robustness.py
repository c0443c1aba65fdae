"""Whether a decision would survive an error in the inputs that are only guessed."""

import math
from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.decision.result import Decision
from oppmaint_core.lifetimes.families import Lifetime, Lognormal
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.schema import MAX_DAYS
from oppmaint_core.solver.cost_tables import CostTables
from oppmaint_core.solver.search import quickest, solve
from oppmaint_core.studies.plan_changes import plan_change

ERROR = 0.2
_MOST_SENTENCES = 3
# Each guess costs two solves, so a unit of n components has at most this / n guesses checked.
_BUDGET = 1000
_FEWEST_CHECKED = 4


class _Guess(NamedTuple):
    """Estimated ages, or one assumed lifetime."""

    ids: tuple[str, ...]
    is_age: bool


def fragile_inputs(decision: Decision, progress: Progress = no_progress) -> list[str]:
    """Short sentences on the estimated ages and assumed lifetimes whose error of 20 % changes the plan.

    Empty when all were checked and none does.
    """
    guesses = _guesses(decision)
    checked = guesses[: max(_FEWEST_CHECKED, _BUDGET // len(decision.unit_type.components))]
    sentences = []
    for done, guess in enumerate(checked):
        stage = part_of(progress, done / len(checked), (done + 1) / len(checked))
        if sentence := next(_findings(decision, guess, stage), None):
            sentences.append(sentence)
    if len(sentences) > _MOST_SENTENCES + 1:
        others = len(sentences) - _MOST_SENTENCES
        sentences[_MOST_SENTENCES:] = [f"So would an error of {fmt.percent(ERROR)} in {others} more guesses."]
    if len(checked) < len(guesses):
        sentences.append(
            f"Only the {len(checked)} guesses on the closest calls were checked "
            f"for an error of {fmt.percent(ERROR)}{'' if sentences else '; none changes the plan'}."
        )
    return sentences


def _guesses(decision: Decision) -> list[_Guess]:
    """Those on the closest calls come first."""
    state, components = decision.state, decision.unit_type.components
    estimated = [c.id for c in components if c.id in state.estimated - state.failed and state.ages[c.id]]
    guesses = [_Guess((name,), is_age=True) for name in estimated]
    guesses += [_Guess((c.id,), is_age=False) for c in components if c.lifetime_source == "assumed"]
    margins = {opposite.component: abs(opposite.extra_cost) for opposite in decision.opposites}
    guesses.sort(key=lambda guess: margins.get(guess.ids[0], math.inf))
    # One guess typed as the age of every part is wrong for all of them at once.
    return [_Guess(tuple(estimated), is_age=True), *guesses] if len(estimated) > 1 else guesses


def _findings(decision: Decision, guess: _Guess, progress: Progress) -> Iterator[str]:
    before = decision.recommended.replace
    for half, factor in enumerate((1 + ERROR, 1 - ERROR)):
        progress(half / 2, "Checking the guesses")
        tables = CostTables(*_mistaken(decision, guess, factor))
        plan = solve(
            tables, quickest(tables), decision.seed, part_of(progress, half / 2, (half + 1) / 2)
        ).plan
        scores = tables.score(np.array([plan, tables.flags(before) | tables.failed]))
        new, old = zip(scores.reliability < tables.floor, scores.total, strict=True)
        # On a large unit the search may merely land elsewhere; only a better plan is a change.
        if new < old:
            after = tuple(compress(decision.unit_type.ids, plan & ~tables.failed))
            if change := plan_change(decision.unit_type, before, after):
                yield f"If {_supposition(decision.unit_type, guess, factor)}, the plan changes: {change}."


def _mistaken(decision: Decision, guess: _Guess, factor: float) -> tuple[UnitType, UnitState]:
    unit_type, state = decision.unit_type, decision.state
    if guess.is_age:
        ages = {name: min(state.ages[name] * factor, MAX_DAYS) for name in guess.ids}
        return unit_type, state.model_copy(update={"ages": {**state.ages, **ages}})
    components = tuple(
        c.model_copy(update={"lifetime": _stretched(c.lifetime, factor)}) if c.id in guess.ids else c
        for c in unit_type.components
    )
    return unit_type.model_copy(update={"components": components}), state


def _stretched(lifetime: Lifetime, factor: float) -> Lifetime:
    if isinstance(lifetime, Lognormal):
        return lifetime.model_copy(update={"mu": lifetime.mu + math.log(factor)})
    sizes = {key: value * factor for key, value in lifetime if key in ("scale", "mean") and value}
    return lifetime.model_copy(update=sizes)


def _supposition(unit_type: UnitType, guess: _Guess, factor: float) -> str:
    error, name = fmt.percent(ERROR), unit_type.labels(guess.ids)[0]
    if not guess.is_age:
        return f"{name} lasts {error} {'longer' if factor > 1 else 'less'} than assumed"
    if len(guess.ids) > 1:
        return f"all the estimated ages are really {error} {'higher' if factor > 1 else 'lower'}"
    return f"{name} is {error} {'older' if factor > 1 else 'younger'} than estimated"
