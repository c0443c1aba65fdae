"""The fields that a study asks for beside the unit type."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.studies.api import DEFAULT_DAYS, Request, usual_years
from oppmaint_core.formats.tables.api import ReadOptions
from oppmaint_core.i18n import tr, tr_in
from oppmaint_core.model.api import UnitType
from oppmaint_gui.widgets.basics import column, label, label_for
from oppmaint_gui.widgets.fields import ChoiceBox, DateField, NumberField
from oppmaint_gui.workspace import Workspace

# Completes a request off the GUI thread, since that may mean reading a file.
Requester = Callable[[ReadOptions], Request]
_PERIOD_DAYS = (30, 90, 180, 365, 730)


class OfferedType(NamedTuple):
    unit_type: UnitType
    # The label of its revision.
    revision: str


class Inputs(QWidget):
    """Asks for nothing. Each subclass adds the fields of one kind of study."""

    changed = Signal()
    run_wanted = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.record_changes = 0
        workspace.records_changed.connect(self._records_changed)

    def follow(self, unit_type: UnitType | None) -> None:
        """Adapt to the type that is chosen."""

    def own_type(self) -> OfferedType | None:
        """Give the type that these inputs bring with them, which then overrules the chosen one."""
        return None

    def state(self) -> object:
        """Give a value that compares equal for as long as a result stays current."""
        return None

    def read(self, unit_type: UnitType) -> Requester:
        """Read the fields now. This raises InputError if one cannot be read."""
        request = Request(unit_type, self.workspace.store)
        return lambda _: request

    def _records_changed(self) -> None:
        self.record_changes += 1
        self.changed.emit()

    def _watch(self, *fields: QLineEdit) -> None:
        for field in fields:
            field.textChanged.connect(self.changed)
            field.returnPressed.connect(self.run_wanted)


class SizeInputs(Inputs):
    """Asks for the years and the units of a simulation. The years follow the type until they are edited."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.years, self.units = NumberField(tr("Years")), NumberField(tr("Units"))
        self.units.setPlaceholderText(tr("Automatic"))
        self._suggested = ""
        self._watch(self.years, self.units)
        captions = (
            label_for(tr("&Years in service"), self.years),
            label_for(tr("&Units to simulate"), self.units),
        )
        self.setLayout(column(captions[0], self.years, captions[1], self.units))

    def follow(self, unit_type: UnitType | None) -> None:
        if unit_type and (suggested := self.years.spell(usual_years(unit_type))) != self._suggested:
            untouched, self._suggested = self.years.text() == self._suggested, suggested
            if untouched:
                self.years.setText(suggested)

    def state(self) -> object:
        return self.years.text().strip(), self.units.text().strip()

    def read(self, unit_type: UnitType) -> Requester:
        units = self.units.value() if self.units.text().strip() else None
        request = Request(unit_type, self.workspace.store, years=self.years.value(), units=units)
        return lambda _: request


class PeriodInputs(Inputs):
    """Asks how far a forecast looks ahead, and from when."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.period, self.start = (
            ChoiceBox(tr("Period"), [(fmt.period(days), days) for days in _PERIOD_DAYS]),
            DateField(tr_in("date", "From")),
        )
        self.period.choose(DEFAULT_DAYS)
        self.period.currentIndexChanged.connect(self.changed)
        self._watch(self.start)
        hint = label(tr("Leave it empty to start where the history ends."), "muted", wrap=True)
        captions = label_for(tr("&Look ahead"), self.period), label_for(tr("&From"), self.start)
        self.setLayout(column(captions[0], self.period, captions[1], self.start, hint))

    def state(self) -> object:
        return self.period.currentData(), self.start.text().strip(), self.record_changes

    def read(self, unit_type: UnitType) -> Requester:
        start = self.start.value() if self.start.text().strip() else None
        request = Request(unit_type, self.workspace.store, days=self.period.currentData(), start=start)
        return lambda _: request
