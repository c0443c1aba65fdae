"""The units that a fleet or sensitivity study decides."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from oppmaint_core import formatting as fmt
from oppmaint_core.decision.result import Decision
from oppmaint_core.errors import InputError
from oppmaint_core.history.timeline import Timeline, all_timelines
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.paths import resource_path
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.samples import SAMPLES
from oppmaint_core.storage.store import Store
from oppmaint_core.tables.options import NO_ANSWERS, ReadOptions
from oppmaint_core.tables.units_table import read_units


@dataclass(frozen=True)
class Subjects:
    unit_type: UnitType
    states: tuple[UnitState, ...]
    # Where they come from and in which state, as a sentence.
    source: str
    # Serials, by the reason why they are not among the states.
    left_out: Mapping[str, tuple[str, ...]]

    def omissions(self) -> list[str]:
        return [
            f"Left out, {reason}: {fmt.count(len(serials), 'unit')} ({fmt.listing(serials, 5)})."
            for reason, serials in self.left_out.items()
        ]


def bench_unit(decision: Decision) -> Subjects:
    source = f"The unit on the bench{f', {decision.serial}' if decision.serial else ''}."
    return Subjects(decision.unit_type, (decision.state,), source, {})


def units_in_table(unit_type: UnitType, path: Path, options: ReadOptions = NO_ANSWERS) -> Subjects:
    states = tuple(read_units(path, unit_type, options))
    return Subjects(unit_type, states, f"{fmt.count(len(states), 'unit')} from {path.name}.", {})


def sample_table(part_number: str) -> Path | None:
    folder = next((sample.folder for sample in SAMPLES if sample.part_number == part_number), None)
    return resource_path("samples", folder, "units.csv") if folder else None


def units_at_last_repair(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> Subjects:
    wording = "each with the ages and failures of its last recorded repair"
    return _stored(store, unit_type, _at_last_repair, wording, progress)


def units_as_on_file(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> Subjects:
    wording = "each as if on the bench with its latest ages on file and nothing failed"
    return _stored(store, unit_type, _as_on_file, wording, progress)


def _stored(
    store: Store,
    unit_type: UnitType,
    state_of: Callable[[Timeline], UnitState | None],
    wording: str,
    progress: Progress,
) -> Subjects:
    states, left_out = [], defaultdict(list)
    for number, timeline in enumerate(all_timelines(store, unit_type), 1):
        progress(0, f"Reading unit {fmt.number(number)}")
        if (state := state_of(timeline)) is None:
            left_out["never repaired"].append(timeline.serial)
        elif state.missing_ages(unit_type):
            left_out["an age is unknown"].append(timeline.serial)
        else:
            states.append(state)
    source = f"{fmt.count(len(states), 'stored unit')}, {wording}."
    subjects = Subjects(unit_type, tuple(states), source, {why: tuple(s) for why, s in left_out.items()})
    if not states:
        why = " ".join(subjects.omissions()) or "Import its history, or choose a table of units."
        raise InputError(f"No stored unit of {unit_type.part_number} can be decided. {why}")
    return subjects


def _as_on_file(timeline: Timeline) -> UnitState:
    ages = {name: age for name, age in timeline.ages().items() if age is not None}
    estimated = frozenset(name for name in ages if timeline.lives[name][-1].origin == "estimated")
    return UnitState(ages=ages, estimated=estimated, serial=timeline.serial)


def _at_last_repair(timeline: Timeline) -> UnitState | None:
    visits = timeline.visits()
    return timeline.on_arrival(max(visits)) if visits else None
