"""This form asks what the files leave open, and what holds for all of them."""

from collections.abc import Collection, Sequence
from datetime import date

from PySide6.QtWidgets import QCheckBox, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.history.importing.api import USUAL_EXCHANGE, Circulation, Meaning, Recalled
from oppmaint_core.i18n import tr
from oppmaint_core.model.api import UnitType
from oppmaint_core.samples import is_sample
from oppmaint_gui.widgets.basics import button, column, label, label_for, panel, row, tooltip
from oppmaint_gui.widgets.fields import ChoiceBox, DateField, NumberField

_DATE_WIDTH, _DAYS_WIDTH = 110, 50
_MOST_DAYS = 3650


class OptionsForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._as_of_was_given = False
        self.type_box = ChoiceBox(tr("Unit type"))
        self.type_box.setFixedWidth(220)
        self._type_row = panel(row(label_for(tr("Import &for"), self.type_box), self.type_box))
        self.as_of, self.failures_from = (
            DateField(tr("Day of the export")),
            DateField(tr("The log begins on")),
        )
        self.as_of.setToolTip(tooltip(tr("Units at customers are known to have run until this day.")))
        self.as_of.textEdited.connect(self._as_of_given)
        self.today_button = button(tr("To&day"), self._as_of_today)
        self.continuous = QCheckBox(tr("The log has no installations: these units run &without a break"))
        self.late_failures = QCheckBox(tr("The &log only begins on"))
        self.late_failures.setToolTip(tooltip(tr("Tick this if repairs before that day were not recorded.")))
        self.late_failures.toggled.connect(self.failures_from.setEnabled)
        self.failures_from.setEnabled(False)
        for field in (self.as_of, self.failures_from):
            field.setFixedWidth(_DATE_WIDTH)
        until = label_for(tr("Day of the e&xport"), self.as_of), self.as_of, self.today_button
        first = row(self._type_row, *until, None, self.late_failures, self.failures_from)
        self.setLayout(column(first, self._make_circulation(), self.continuous, spacing=4))

    def _make_circulation(self) -> QWidget:
        ways = ((tr("to its own customer"), False), (tr("on the shelf, for exchange"), True))
        self.way = ChoiceBox(tr("Where a repaired unit goes"), ways)
        self.way.setPlaceholderText(tr("Choose…"))
        self.way.setCurrentIndex(-1)
        self.transit = NumberField(tr("Days in transit"), USUAL_EXCHANGE.transit_days)
        self.shelf = NumberField(tr("Days on the shelf"), USUAL_EXCHANGE.shelf_days)
        for field in (self.transit, self.shelf):
            field.setFixedWidth(_DAYS_WIDTH)
        captions = (
            label_for(tr("Usual days in transit"), self.transit),
            label_for(tr("on the shelf"), self.shelf),
        )
        self._days = panel(row(captions[0], self.transit, captions[1], self.shelf))
        self._days.setToolTip(
            tooltip(tr("Without a swap list, ages rest on these and are marked as estimates."))
        )
        self._days.hide()
        self.way.currentIndexChanged.connect(lambda: self._days.setVisible(bool(self.way.currentData())))
        self._by_swaps = label(
            tr("Units are exchanged: the swap list tells when each was in service."), "muted"
        )
        self._asking = panel(
            row(label_for(tr("A &repaired unit goes"), self.way), self.way, self._days, None)
        )
        return panel(column(self._asking, self._by_swaps))

    def offer_types(self, unit_types: Sequence[UnitType]) -> None:
        """List the stored types. A sample type gets history only if it is chosen."""
        titles = (
            tr("{type} (sample)", type=each.title) if is_sample(each.part_number) else each.title
            for each in unit_types
        )
        numbers = (each.part_number for each in unit_types)
        self.type_box.set_choices([(tr("Every unit type"), ""), *zip(titles, numbers, strict=True)])
        self._type_row.setVisible(bool(unit_types))

    def show_for(self, forms: Collection[str], *, asks_circulation: bool) -> None:
        """Show what files of these forms leave open."""
        self.setVisible(bool(set(forms) - {"stock"}))
        self.continuous.setVisible("stays" in forms or "events" in forms)
        self._asking.setVisible(asks_circulation and "jobs" in forms and "swaps" not in forms)
        self._by_swaps.setVisible("swaps" in forms)

    def show_circulation(self, stated: Circulation | None) -> None:
        if stated:
            self.way.choose(stated.exchange)
        if stated and stated.exchange:
            self.transit.set_value(stated.transit_days)
            self.shelf.set_value(stated.shelf_days)

    def recall(self, recalled: Recalled) -> None:
        self.continuous.setChecked(recalled.continuous)
        self.late_failures.setChecked(recalled.failures_from is not None)
        self.failures_from.set_value(recalled.failures_from)

    def suggest_day(self, last_date: date | None) -> None:
        if not self._as_of_was_given:
            self.as_of.set_value(last_date)

    def _as_of_given(self) -> None:
        self._as_of_was_given = True

    def _as_of_today(self) -> None:
        self.as_of.set_value(date.today())
        self._as_of_given()

    def clear(self) -> None:
        self._as_of_was_given = False
        self.continuous.setChecked(False)
        self.late_failures.setChecked(False)
        self.way.setCurrentIndex(-1)
        self.type_box.choose("")

    def part_number(self) -> str:
        """Give the one type that the import is for, or "" if it is for all."""
        return self.type_box.currentData() or ""

    def meaning(self, *, reconcile: bool) -> Meaning:
        return Meaning(
            as_of=self.as_of.value() if self.as_of.text().strip() else None,
            continuous=self.continuous.isVisibleTo(self) and self.continuous.isChecked(),
            failures_from=self.failures_from.value() if self.late_failures.isChecked() else None,
            reconcile=reconcile,
        )

    def circulation(self) -> Circulation | None:
        """Give how units get back to customers, if that is asked. Without an answer, raise InputError."""
        if not self._asking.isVisibleTo(self):
            return None
        if self.way.currentIndex() < 0:
            self.way.setFocus()
            raise InputError(tr("Say where a repaired unit goes. On the shelf it does not age."))
        if not self.way.currentData():
            return Circulation()
        for field in (self.transit, self.shelf):
            if not 0 <= field.value() <= _MOST_DAYS:
                raise field.fault(tr("Give 0 to {most}.", most=_MOST_DAYS))
        return Circulation(
            exchange=True, transit_days=round(self.transit.value()), shelf_days=round(self.shelf.value())
        )

    def point_to(self, setting: str) -> str:
        """Put the cursor where a setting that the import lacks is given, and say what to do there."""
        if setting == "as_of":
            self.as_of.setFocus()
            return tr("Enter the day of the export.")
        if setting == "type":
            self.type_box.setFocus()
            return tr("Choose the unit type that it is about.")
        if setting.endswith("continuous"):
            self.continuous.show()
            self.continuous.setFocus()
            if setting == "continuous":
                return tr(
                    "Add the file that has the installations, or tick that the units run without a break."
                )
            return tr("Untick that the units run without a break.")
        return "" if setting == "orders" else tr("Choose that column above.")
