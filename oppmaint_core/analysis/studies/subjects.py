"""The units that a fleet or sensitivity study decides."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.advice.lasting.risks import Multipliers, Risks
from oppmaint_core.advice.whole_life.advice import Arrivals
from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.options import NO_ANSWERS, ReadOptions
from oppmaint_core.formats.tables.units_table import read_units_table
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.timeline import all_timelines
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.paths import resource_path
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.samples import SAMPLES


@dataclass(frozen=True)
class Subjects:
    unit_type: UnitType
    states: tuple[UnitState, ...]
    # Where they come from and in which state, as a sentence.
    source: str
    # Serials, by the reason why they are not among the states.
    left_out: Mapping[str, tuple[str, ...]]
    # What the table reader has to say, such as which columns it did not use.
    notes: tuple[str, ...] = ()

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

    def omissions(self) -> list[str]:
        """Say which units, and what in their file, did not go into the study."""
        left_out = [
            f"Left out, {reason}: {fmt.count(len(serials), 'unit')} ({fmt.listing(serials, 5)})."
            for reason, serials in self.left_out.items()
        ]
        return [*left_out, *self.notes]


def bench_unit(decision: Decision) -> Subjects:
    source = f"The unit on the bench{f', {decision.serial}' if decision.serial else ''}."
    return Subjects(decision.unit_type, (decision.state,), source, {})


def units_in_table(unit_type: UnitType, path: Path, options: ReadOptions = NO_ANSWERS) -> Subjects:
    states, notes = read_units_table(path, unit_type, options)
    source = f"{fmt.count(len(states), 'unit')} from {path.name}."
    return Subjects(unit_type, tuple(states), source, {}, tuple(notes))


def sample_table(part_number: str) -> Path | None:
    folder = next((sample.folder for sample in SAMPLES if sample.part_number == part_number), None)
    return path if folder and (path := resource_path("samples", folder, "units.csv")).is_file() else None


def units_at_last_repair(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> Subjects:
    """Take each stored unit with the ages and failures with which it arrived for its last repair."""
    states, left_out = [], defaultdict(list)
    for number, timeline in enumerate(all_timelines(store, unit_type), 1):
        progress(0, f"Reading unit {fmt.number(number)}")
        if timeline.is_empty:
            continue
        if not (visits := timeline.visits()):
            left_out["never repaired"].append(timeline.serial)
        elif (state := timeline.on_arrival(max(visits))).missing_ages(unit_type):
            left_out["an age is unknown"].append(timeline.serial)
        else:
            states.append(state)
    source = f"{fmt.count(len(states), 'stored unit')}, each with the ages and failures of its last repair."
    subjects = Subjects(unit_type, tuple(states), source, {why: tuple(s) for why, s in left_out.items()})
    if not states:
        why = " ".join(subjects.omissions()) or "Import its history, or choose a table of units."
        raise InputError(f"No stored unit of {unit_type.part_number} can be decided. {why}")
    return subjects
