"""Forecasts the returns of the units on file, and the parts that their repairs will need."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.decide import prepare
from oppmaint_core.analysis.fitting.learning import Learning, learn_from_timelines
from oppmaint_core.analysis.studies.forecast.counts import Tally
from oppmaint_core.analysis.studies.forecast.field_units import FieldUnits, field_units
from oppmaint_core.analysis.studies.forecast.futures import FUTURES, Futures
from oppmaint_core.analysis.studies.simulation.age_rules import corrective_rule
from oppmaint_core.analysis.studies.simulation.engine import Run, simulate
from oppmaint_core.analysis.studies.simulation.estimates import Estimate
from oppmaint_core.analysis.studies.simulation.stages import Stages
from oppmaint_core.analysis.studies.simulation.workload import checked_seed, usual_decisions
from oppmaint_core.errors import InputError
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.timeline import Timeline, all_timelines
from oppmaint_core.model.unit_type import Component, UnitType
from oppmaint_core.progress import Progress, no_progress

DEFAULT_DAYS, MAX_DAYS = 90, 10 * fmt.DAYS_PER_YEAR
# Units times pieces that one future follows at most.
_MOST_CELLS = 40_000
_FEWEST_UNITS, _PILOT_UNITS = 5, 400


class Demand(NamedTuple):
    """The pieces of one component that will be needed. Each estimate is a mean with its 90 % range."""

    component: Component
    failed: Estimate
    preventive: Estimate
    total: Estimate

    @property
    def stock(self) -> int:
        """Give the number that suffices 19 times in 20."""
        return int(self.total.high)


class Lifetimes(NamedTuple):
    """The lifetimes by which parts fail in a forecast."""

    unit_type: UnitType
    # The components whose stored lifetimes the history would notably change: those learnt afresh for
    # this forecast alone, and those kept because they were given.
    learnt_now: tuple[str, ...] = ()
    contradicted: tuple[str, ...] = ()


@dataclass(frozen=True)
class Forecast:
    # The type as stored, by which the bench advises.
    unit_type: UnitType
    lifetimes: Lifetimes
    field: FieldUnits
    start: date
    days: float
    # How many of the units each future followed.
    followed: int
    returns: Estimate
    parts: tuple[Demand, ...]

    def summary(self) -> dict[str, Any]:
        """Give what the command line prints as JSON."""
        parts = {
            part.component.id: _json_count("failed", part.failed)
            | _json_count("preventive", part.preventive)
            | _json_count("total", part.total)
            | {"stock": part.stock}
            for part in self.parts
        }
        return _json_count("returns", self.returns) | {
            "parts": parts,
            "from": self.start.isoformat(),
            "days": float(self.days),
            "known_until": self.field.known_until.isoformat(),
            "units": dict(self.field.places),
            "learnt_now": list(self.lifetimes.learnt_now),
        }


def _json_count(name: str, count: Estimate) -> dict[str, Any]:
    return {name: round(count.value, 3), f"{name}_interval": [int(count.low), int(count.high)]}


def forecast_from_history(
    store: Store,
    unit_type: UnitType,
    days: float = DEFAULT_DAYS,
    *,
    start: date | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Forecast:
    """Forecast `days` from `start`, or from the last day that the type's history covers."""
    if not 1 <= days <= MAX_DAYS:
        raise InputError(f"Days: {fmt.plain_number(days)} is out of range. Give 1 to {fmt.number(MAX_DAYS)}.")
    checked_seed(seed)
    stages = Stages(progress, 10)

    def timelines(status: str) -> Iterator[Timeline]:
        reading = stages.next(status)
        for timeline in all_timelines(store, unit_type):
            reading(0, "")
            yield timeline

    field = field_units(unit_type, timelines("Reading the units"))
    lifetimes = _lifetimes(learn_from_timelines(unit_type, timelines("Learning the lifetimes")))
    prepare(unit_type, stages.next("Preparing the advice", 0), data_folder=store.folder)
    simulating = stages.next("Simulating the months ahead", 8)
    return forecast(unit_type, lifetimes, field, days, start=start, seed=seed, progress=simulating)


def _lifetimes(learning: Learning) -> Lifetimes:
    """Bring guesses, and what was learnt before, up to date. A lifetime that was given is respected."""
    open_to_change = {c.id for c in learning.unit_type.components if c.is_guess or c.learning}
    lagging = [each.before.id for each in learning.updates if each.changes_notably]
    return Lifetimes(
        learning.revised(open_to_change),
        tuple(name for name in lagging if name in open_to_change),
        tuple(name for name in lagging if name not in open_to_change),
    )


def forecast(
    unit_type: UnitType,
    lifetimes: Lifetimes,
    field: FieldUnits,
    days: float,
    *,
    start: date | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Forecast:
    """Simulate the units through many futures, repairing each return as the bench would advise."""
    start = start or field.known_until
    skipped = (start - field.known_until).days
    if not 0 <= skipped <= MAX_DAYS:
        raise InputError(
            f"From: history is known until {field.known_until}, and {start} is "
            f"{'before that' if skipped < 0 else 'over 10 years later'}. Give another date, or none."
        )
    years, stages = (skipped + days) / fmt.DAYS_PER_YEAR, Stages(progress, 1)
    size = _units_to_follow(lifetimes.unit_type, field, years)
    tally = Tally(unit_type, size, skipped)
    if size:
        futures = Futures(lifetimes.unit_type, field, size, seed)
        rule, run = stages.advice(unit_type, retiring=False), Run(years, size * FUTURES, seed)
        simulate(unit_type, rule, run, stages.next("Simulating"), population=futures, watch=tally.add)
    returns, *counts = tally.estimates(field.count)
    components = len(unit_type.components)
    parts = (Demand(component, *counts[n::components]) for n, component in enumerate(unit_type.components))
    return Forecast(unit_type, lifetimes, field, start, days, size, returns, tuple(parts))


def _units_to_follow(unit_type: UnitType, field: FieldUnits, years: float) -> int:
    """Follow all the units in each future, unless that would take too long."""
    if not field.count:
        return 0
    futures = Futures(unit_type, field, _PILOT_UNITS // 10, seed=0)
    pilot = simulate(unit_type, corrective_rule, Run(years, _PILOT_UNITS), population=futures)
    repairs_each = max(0.01, pilot.returns.mean() + field.awaiting_repair.mean())
    fitting = min(usual_decisions(unit_type) / FUTURES / repairs_each, _MOST_CELLS / len(unit_type.piece_ids))
    return min(field.count, max(_FEWEST_UNITS, int(fitting)))
