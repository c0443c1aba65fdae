"""The search field and the filters over the list of decisions."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.reports.api import FLAGS, DecisionFilter, ListedDecision, named_periods
from oppmaint_gui.widgets.basics import button, column, label_for, row
from oppmaint_gui.widgets.fields import ChoiceBox, DateField

_TYPING_PAUSE_MS = 200
_OTHER_DATES = "Other dates"


class FilterBar(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.search = QLineEdit(clearButtonEnabled=True)
        self.search.setPlaceholderText("Job, serial, decision number, part, lot, name or note")
        self.unit_type, self.technician = ChoiceBox("Unit type"), ChoiceBox("Technician")
        self.period = ChoiceBox(
            "Period", ((name, name) for name in [*named_periods(date.today()), _OTHER_DATES])
        )
        self.first_day, self.last_day = DateField("From"), DateField("To")
        self.only = ChoiceBox("Show")
        self.only.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.only.currentIndexChanged.connect(self.changed)
        what = row(label_for("&Search", self.search), (self.search, 1))
        for text, box in (("Unit t&ype", self.unit_type), ("Tec&hnician", self.technician)):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(16)
            box.currentIndexChanged.connect(self.changed)
            what.addLayout(row(label_for(text, box), box))
        when = row(label_for("Perio&d", self.period), self.period)
        for text, field in (("&From", self.first_day), ("&To", self.last_day)):
            field.setFixedWidth(110)
            field.textEdited.connect(self._date_typed)
            field.editingFinished.connect(self.changed)
            when.addLayout(row(label_for(text, field), field))
        clear = button("C&lear filters", self.clear)
        self.setLayout(
            column(what, row(row(label_for("Sh&ow", self.only), self.only), when, None, clear, spacing=16))
        )

        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self.changed)
        self.search.textChanged.connect(self._typed)
        self.period.activated.connect(self._period_chosen)
        self.offer(())

    def offer(self, decisions: Sequence[ListedDecision]) -> None:
        """Fill the drop-downs with what occurs among these decisions."""
        part_numbers = sorted({each.record.part_number for each in decisions}, key=str.casefold)
        technicians = sorted({each.record.person for each in decisions}, key=str.casefold)
        amounts = {flag: sum(getattr(each, flag) for each in decisions) for flag in FLAGS}
        flags = ((f"{text} ({fmt.number(amounts[flag])})", flag) for flag, text in FLAGS.items())
        self.only.set_choices([("All decisions", ""), *flags])
        types = ((f"{name} (sample)" if is_sample(name) else name, name) for name in part_numbers)
        self.unit_type.set_choices([("All unit types", ""), *types])
        self.technician.set_choices([("Everyone", ""), *((name, name) for name in technicians)])

    def value(self) -> DecisionFilter:
        """Read the filter. Raises InputError if a date cannot be used."""
        first, last = (f.value() if f.text().strip() else None for f in (self.first_day, self.last_day))
        flags = tuple(filter(None, [self.only.currentData()]))
        return DecisionFilter(
            self.search.text(),
            first,
            last,
            self.unit_type.currentData(),
            self.technician.currentData(),
            flags,
        )

    def clear(self) -> None:
        self.search.clear()
        for box in (self.unit_type, self.technician, self.period, self.only):
            box.setCurrentIndex(0)
        self._period_chosen()

    def _typed(self) -> None:
        self._pause.start()

    def _date_typed(self) -> None:
        self.period.choose(_OTHER_DATES)

    def _period_chosen(self) -> None:
        if days := named_periods(date.today()).get(self.period.currentData()):
            self.first_day.set_value(days[0])
            self.last_day.set_value(days[1])
            self.changed.emit()
