"""oppmaint-cli watch lists a type's early warnings."""

from argparse import ArgumentParser, Namespace

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.watch.acknowledging import Acknowledgements
from oppmaint_core.analysis.watch.search import watch
from oppmaint_core.analysis.watch.wording import finding, next_step, units_concerned
from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.cli.output import print_json, print_text
from oppmaint_core.cli.study_output import terminal_progress
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.i18n import tr
from oppmaint_core.paths import data_dir


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("part_number", metavar="PART_NUMBER", help=tr("of a stored unit type"))


def run(arguments: Namespace) -> None:
    with Store(data_dir()) as store, terminal_progress() as progress:
        unit_type = current_revision(store, arguments.part_number).unit_type
        watched = watch(TypeHistory(store, unit_type), progress)
        known = Acknowledgements(store, unit_type.part_number)
    if arguments.json:
        alarms = [
            alarm.subject.model_dump(mode="json")
            | {"finding": finding(alarm), "acknowledged": bool(known.of(alarm.subject))}
            | alarm.model_dump(mode="json", include={"observed", "expected", "serials", "came_back"})
            for alarm in watched.alarms
        ]
        print_json({"alarms": alarms, "known_until": watched.until and watched.until.isoformat()})
        return
    for alarm in watched.alarms:
        seen = known.of(alarm.subject)
        print_text(finding(alarm))
        print_text(f"  {units_concerned(alarm)}\n  {seen.sentence() if seen else next_step(alarm)}")
    if watched.until is None:
        print_text(tr("No history is on file."))
    elif not watched.alarms:
        print_text(tr("No early warning in the history until {day}.", day=fmt.day(watched.until)))
