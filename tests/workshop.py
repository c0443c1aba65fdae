"""This workshop repairs the synthetic drive, for tests of job logs. Days count from 1 January 2020."""

import re
from datetime import date, timedelta

from oppmaint_core.history.importing.api import (
    HistoryFile,
    Meaning,
    guess_layout,
    undo_import,
)
from oppmaint_core.history.importing.reading.mapping import read_history
from oppmaint_core.history.importing.storing.applying import apply_imports
from oppmaint_core.history.importing.storing.export import Export, SourceFile
from oppmaint_core.history.importing.storing.preview import Preview
from oppmaint_core.history.importing.type_change import type_change
from oppmaint_core.history.records.glossary import Glossary
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.types.pictures import PicturedType
from oppmaint_core.history.units.timeline import all_timelines, unit_timeline
from oppmaint_core.workflows.setup.new_types import NewType
from oppmaint_core.workflows.setup.request import ImportRequest, read_import
from oppmaint_core.workflows.setup.review import review_import
from tests.drives import drive

DRIVE = drive()
OFFICE = Author("Office", "Supervisor")
STILL_OPEN = date.max
JOBS = "RMA No,Serial No,Date Received,Date Shipped,Part No,Qty\n"
SALES = "Serial No,First Ship Date\n"
STAYS = "serial,installed,removed,failed,preventive\n"
EVENTS = "serial,date,event,component\n"


def on(day):
    return date(2020, 1, 1) + timedelta(day)


def dated(text):
    """Write @100 as the date of day 100."""
    return re.sub(r"@(\d+)", lambda found: str(on(int(found[1]))), text)


def open_history(path):
    table = read_history(path)
    return HistoryFile(table, guess_layout(table))


def review_of(store, unit_type, files, meaning):
    """Read and review files for one type, as the command does when it is given a type file."""
    request = ImportRequest(files, meaning, [NewType(unit_type, Glossary())], only=unit_type.part_number)
    review = review_import(store, read_import(store, Settings(store.folder), request, OFFICE), OFFICE)
    for error in review.nonsense:
        raise error
    return review


def apply_import(store, preview, skip=""):
    return apply_imports(store, [preview], skip)[0]


class Workshop:
    def __init__(self, store, unit_type=DRIVE):
        self.store, self.unit_type, self._files = store, unit_type, 0

    def review(self, *texts, as_of=1000, every_row="", columns=None, **settings):
        files = []
        for text in texts:
            self._files += 1
            path = self.store.folder / f"export-{self._files}.csv"
            path.write_text(dated(text), "utf-8")
            table = read_history(path)
            files.append(HistoryFile(table, guess_layout(table, columns, every_row)))
        meaning = Meaning(as_of and on(as_of), **settings)
        return review_of(self.store, self.unit_type, files, meaning)

    def preview(self, *texts, **settings):
        (preview,) = self.review(*texts, **settings).previews
        return preview

    def take(self, *texts, skip="", **settings):
        """Import the texts, and give the counts."""
        preview = self.preview(*texts, **settings)
        assert skip or not preview.problems, preview.problems
        return apply_import(self.store, preview, skip)

    def export_of(self, facts, forms, *, as_of, **settings):
        """Make an export of pairs of a serial and a fact, without any file."""
        files = tuple(SourceFile(f"{form} of {as_of}.csv", form) for form in forms)
        export = Export(self.unit_type, files, lambda row: (files[0].name, row), on(as_of), **settings)
        export.type_records = type_change(self.store, PicturedType(self.unit_type), OFFICE).records
        for row, (serial, fact) in enumerate(facts, 2):
            export.add(serial, fact, row)
        return export

    def take_facts(self, facts, forms, **settings):
        preview = Preview(self.store, self.export_of(facts, forms, **settings), OFFICE)
        assert not preview.problems, preview.problems
        return apply_import(self.store, preview)

    def refusal(self, *texts, **settings):
        return " ".join(problem.cause for problem in self.preview(*texts, **settings).problems)

    def notes(self, *texts, **settings):
        return " ".join(self.review(*texts, **settings).notes)

    def undo(self, counts):
        return undo_import(self.store, counts.import_id, OFFICE)

    def bench(
        self, day, failed=(), preventive=(), *, ran=None, since=0, step=1, serial="A", stay=None, **more
    ):
        """Store what a bench would: a repair, and the days that the unit `ran` before it."""
        if ran is not None:
            stay = Stay(on(since), on(day), days=ran, start_step=step - 1, step=step)
        bench, unit = Author("Bench 1", "Technician A"), (self.unit_type.part_number, serial)
        records = [REPAIR.record(bench, *unit, Repair(on(day), failed, preventive, step=step, **more))]
        self.store.add([*records, *([STAY.record(bench, *unit, stay)] if stay else [])])
        return records[0]

    def timeline(self, serial="A"):
        return unit_timeline(self.store, self.unit_type, serial)

    def ages(self, serial="A"):
        """Give the ages of the fans and the capacitors, each sorted, and that of the board."""
        ages = self.timeline(serial).ages()
        fans, capacitors = (
            sorted(
                (age for name, age in ages.items() if name.startswith(start)), key=lambda a: (a is None, a)
            )
            for start in ("FAN", "CAP")
        )
        return fans, capacitors, ages["BOARD"]

    def endings(self, serial="A"):
        """List how each ended life ended, by component."""
        lives = self.timeline(serial).lives.items()
        return sorted((name.partition("#")[0], life.ending) for name, each in lives for life in each[:-1])

    def everything(self):
        timelines = all_timelines(self.store, self.unit_type)
        return {t.serial: (t.lives, t.whereabouts, t.doubts()) for t in timelines if not t.is_empty}
