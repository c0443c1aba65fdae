"""What the screens share."""

from PySide6.QtCore import QObject, Signal

from oppmaint_core.history.records.api import Snapshot
from oppmaint_core.history.storage.api import Author, Settings, Store


class Workspace(QObject):
    """Holds the store, the settings, and the signals by which screens reach each other without imports."""

    # Emit after adding records, so that every screen reloads.
    records_changed = Signal()
    settings_changed = Signal()
    bench_changed = Signal()
    # Each takes a part number and a serial; for the bench, the serial may be empty.
    bench_requested = Signal(str, str)
    unit_requested = Signal(str, str)
    # Takes a RecordedDecision, which the bench opens for correction.
    correction_requested = Signal(object)
    # Takes a RecordedDecision and the serial that it should have been recorded under.
    move_requested = Signal(object, str)
    # Takes the text of a scan, which the bench looks up.
    scan_requested = Signal(str)
    # Takes a key of main_window.SCREENS.
    screen_requested = Signal(str)
    new_type_requested = Signal()
    # Takes the paths of files, with which the Import screen begins.
    import_requested = Signal(list)

    def __init__(self, store: Store, settings: Settings) -> None:
        super().__init__()
        self.store, self.settings = store, settings
        # The current decision on the bench, if there is one.
        self.bench_snapshot: Snapshot | None = None

    def author(self) -> Author:
        """Give this station with no person, for records that ask for no name. A login is not a name."""
        return Author(self.settings.station(), "")
