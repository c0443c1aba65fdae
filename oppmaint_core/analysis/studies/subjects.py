"""The units that a fleet or sensitivity study decides: from a table, from the bench, or as they came back."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.advice.lasting.risks import Multipliers, Risks
from oppmaint_core.advice.whole_life.advice import Arrivals
from oppmaint_core.analysis.fitting.unit_risk import unit_risk
from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.options import NO_ANSWERS, ReadOptions
from oppmaint_core.formats.tables.units_table import read_units_table
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.returns import Cause, Return
from oppmaint_core.history.units.timeline import Timeline, all_timelines
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

# If the last year has fewer returns than this, earlier years are added, up to this many years in all.
_FEWEST_RETURNS, _MOST_YEARS = 30, 3
# A shorter history counts as this long, so that a few busy days are not scaled up to a year.
_SHORTEST_DAYS = 90


@dataclass(frozen=True)
class Subjects:
    unit_type: UnitType
    states: tuple[UnitState, ...]
    # Where they come from and in which state, as a sentence.
    source: str
    # What did not go into the study, such as some units or a table's columns.
    omissions: tuple[str, ...] = ()

    def arrivals(self) -> Arrivals:
        """Give the units as arrays, for deciding all of them at once."""
        pieces, risks = self.unit_type.piece_ids, Risks(self.unit_type)
        states = [state.by_piece(self.unit_type) for state in self.states]
        failed = np.array([[name in state.failed for state in states] for name in pieces])
        ages = np.array([[state.ages.get(name, 0.0) for state in states] for name in pieces])
        own = [risks.multipliers(state.risk) if state.risk else risks.typical for state in states]
        running = np.array([state.risk.running_days if state.risk else 0.0 for state in states])
        return Arrivals(
            np.where(failed, 0.0, ages),
            failed,
            running_days=np.where(running > 0, running, ages.max(axis=0)),
            multipliers=Multipliers(*np.moveaxis(np.array(own), 0, -1)),
        )


def bench_unit(decision: Decision) -> Subjects:
    source = tr("The unit on the bench, {serial}.", serial=decision.serial)
    return Subjects(
        decision.unit_type, (decision.state,), source if decision.serial else tr("The unit on the bench.")
    )


def units_in_table(unit_type: UnitType, path: Path, options: ReadOptions = NO_ANSWERS) -> Subjects:
    states, notes = read_units_table(path, unit_type, options)
    source = tr_count("{count} unit from {file}.", "{count} units from {file}.", len(states), file=path.name)
    return Subjects(unit_type, tuple(states), source, tuple(notes))


class RecentReturn(NamedTuple):
    timeline: Timeline
    visit: Return

    @property
    def can_be_decided(self) -> bool:
        """Tell whether the record says what had failed, and how old everything else was."""
        if self.visit.cause in (Cause.UNKNOWN, Cause.ASSEMBLY):
            return False
        return not self.timeline.on_arrival(self.visit.clock).missing_ages(self.timeline.unit_type)

    def state(self) -> UnitState:
        """Give the unit as the bench would have had it, from what was on file on the day before."""
        arrived = self.timeline.on_arrival(self.visit.clock)
        before = self.timeline.known_on(self.visit.day - timedelta(1))
        run_since = max(self.visit.clock - before.running_days(), 0.0)
        ages = {name: age + run_since for name, age in before.ages().items() if age is not None}
        older = {name: lives[-1].maybe_older for name, lives in before.lives.items()}
        doubts = {
            "ages": ages | dict(arrived.ages),
            "exchangeable": tuple(before.interchangeable()),
            "maybe_older": {name: days for name, days in older.items() if 0 < days < math.inf},
            "risk": unit_risk(self.timeline.unit_type, before),
        }
        return arrived.model_copy(update=doubts)


class RecentReturns(NamedTuple):
    """Holds the returns of a period, oldest first. It ends on the last day that history covers."""

    returns: Sequence[RecentReturn]
    first_day: date
    last_day: date

    @property
    def years(self) -> float:
        return max((self.last_day - self.first_day).days + 1, _SHORTEST_DAYS) / fmt.DAYS_PER_YEAR


def recent_returns(timelines: Iterable[Timeline], progress: Progress = no_progress) -> RecentReturns | None:
    """Find the returns of the last year on file, or of a few years if they are few. There may be none."""
    returns, covered = list[RecentReturn](), list[date]()
    for timeline in timelines:
        progress(0, tr("Reading the units"))
        returns += [RecentReturn(timeline, visit) for visit in timeline.returns()]
        covered += [stay.end for stay, _ in timeline.in_service.stays[-1:] if stay.open]
    if not returns:
        return None
    returns.sort(key=lambda each: (each.visit.day, each.timeline.serial))
    last_day = max([returns[-1].visit.day, *covered])
    for years in range(1, _MOST_YEARS + 1):
        first_day = max(last_day - timedelta(years * fmt.DAYS_PER_YEAR - 1), returns[0].visit.day)
        if len(recent := [each for each in returns if each.visit.day >= first_day]) >= _FEWEST_RETURNS:
            break
    return RecentReturns(recent, first_day, last_day) if recent else None


def stored_units(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> Subjects:
    """Take the recent returns on file, each with the ages and failures with which it arrived."""
    recent = recent_returns(all_timelines(store, unit_type), progress)
    states, left_out = [], []
    for each in recent.returns if recent else ():
        progress(0, tr("Reading the units"))
        if each.can_be_decided:
            states.append(each.state())
        else:
            left_out.append(each.timeline.serial)
    omissions = []
    if left_out:
        omissions.append(
            tr_count(
                "Left out, since an age or the failed part is unknown: {count} return ({serials}).",
                "Left out, since an age or the failed part is unknown: {count} returns ({serials}).",
                len(left_out),
                serials=fmt.listing(left_out, 5),
            )
        )
    if not (recent and states):
        why = " ".join(omissions) or tr("Import its history, or choose a table of units.")
        refusal = tr("No recent return of {type} can be decided.", type=unit_type.part_number)
        raise InputError(f"{refusal} {why}")
    source = tr(
        "The returns from {first} to {last}, each with the ages and failures with which it arrived.",
        first=fmt.day(recent.first_day),
        last=fmt.day(recent.last_day),
    )
    return Subjects(unit_type, tuple(states), source, tuple(omissions))
