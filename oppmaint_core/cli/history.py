"""oppmaint-cli history shows one unit's record and its components' ages."""

import argparse

from oppmaint_core.cli.output import print_json, print_table, print_text
from oppmaint_core.errors import InputError
from oppmaint_core.history.logbook.entries import LOGBOOK_HEADERS, logbook
from oppmaint_core.history.logbook.unit_history import WHEREABOUTS_LABELS
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.i18n import tr
from oppmaint_core.paths import data_dir
from oppmaint_core.workflows.bench.lookup import only_unit


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("serial", metavar="SERIAL", help=tr("a serial, or a barcode that holds one"))
    parser.add_argument("--part-number", help=tr("needed when several unit types have this serial"))


def run(arguments: argparse.Namespace) -> None:
    with Store(data_dir()) as store:
        unit = only_unit(store, arguments.serial, arguments.part_number)
        unit_type = current_revision(store, unit.part_number).unit_type
        records = store.of_unit(*unit)
    timeline = build_timeline(unit_type, records)
    if timeline.is_empty and timeline.taken_away:
        raise InputError(
            tr(
                'No unit with the serial "{serial}" is on file now: its import was undone or corrected.',
                serial=unit.serial,
            )
        )
    stay, disagreements = timeline.open_stay(), [each.text for each in timeline.disagreements]
    if arguments.json:
        print_json(
            {
                "serial": unit.serial,
                "ages": {
                    name: int(d) if d is not None and d % 1 == 0 else d for name, d in timeline.ages().items()
                },
                "estimated": [name for name, lives in timeline.lives.items() if lives[-1].is_estimate],
                "part_number": unit.part_number,
                "whereabouts": timeline.whereabouts,
                "in_service_until": stay and stay.end.isoformat(),
                "traits": dict(timeline.traits),
                "doubts": timeline.doubts(),
                "disagreements": disagreements,
            }
        )
        return
    print_text(f"{unit.serial}  {unit_type.title}  ({tr(WHEREABOUTS_LABELS[timeline.whereabouts])})\n")
    print_table([tuple(map(tr, LOGBOOK_HEADERS)), *(entry.cells() for entry in logbook(timeline, records))])
    print()
    ages = [
        (name, tr("unknown") if (life := lives[-1]).age is None else f"{life.age:.0f}", life.source())
        for name, lives in timeline.lives.items()
    ]
    print_table([(tr("Component"), tr("Age in days"), tr("Age from")), *ages])
    for doubt in timeline.doubts():
        print_text(tr("Note: {text}", text=doubt))
    for text in disagreements:
        print_text(tr("Disagreement: {text}", text=text))
