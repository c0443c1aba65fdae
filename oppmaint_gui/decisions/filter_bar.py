"""The search field and the filters over the list of decisions."""

from datetime import date

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.i18n import tr, tr_in
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.reports.api import FLAGS, DecisionFilter, FilterChoices, named_periods
from oppmaint_gui.widgets.basics import column, label_for, panel, row
from oppmaint_gui.widgets.fields import ChoiceBox, DateField

_TYPING_PAUSE_MS = 200
_OTHER_DATES = "other"


class FilterBar(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.search = QLineEdit(
            clearButtonEnabled=True, placeholderText=tr("Search by job, serial, part or name")
        )
        self.search.setAccessibleName(tr("Search"))
        self.only, self.unit_type = ChoiceBox(tr("Show")), ChoiceBox(tr("Unit type"))
        self.technician = ChoiceBox(tr("Technician"))
        periods = [(name, name) for name in named_periods(date.today())]
        self.period = ChoiceBox(tr("Period"), [*periods, (tr("Other dates"), _OTHER_DATES)])
        for box in (self.only, self.unit_type, self.technician):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(18 if box is self.only else 14)
            box.currentIndexChanged.connect(self.changed)
        self.first_day, self.last_day = DateField(tr_in("date", "From")), DateField(tr_in("date", "To"))
        dates = row(None)
        for field in (self.first_day, self.last_day):
            field.setFixedWidth(110)
            field.editingFinished.connect(self.changed)
            dates.addLayout(row(label_for(field.accessibleName(), field), field))
        self._dates = panel(dates)
        self._dates.hide()
        choices = (self.only, self.unit_type, self.technician, self.period)
        self.setLayout(column(row((self.search, 1), *choices), self._dates))

        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self.changed)
        self.search.textChanged.connect(self._typed)
        self.period.currentIndexChanged.connect(self._period_chosen)
        self.offer(FilterChoices.among(()))

    def offer(self, choices: FilterChoices) -> None:
        """Fill the drop-downs."""
        part_numbers, technicians, amounts, _ = choices
        flags = ((f"{tr(text)} ({fmt.number(amounts[flag])})", flag) for flag, text in FLAGS.items())
        self.only.set_choices([(tr("All decisions"), ""), *flags])
        types = (
            (tr("{name} (sample)", name=name) if is_sample(name) else name, name) for name in part_numbers
        )
        self.unit_type.set_choices([(tr("All unit types"), ""), *types])
        self.technician.set_choices([(tr("All technicians"), ""), *((name, name) for name in technicians)])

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

    def _typed(self) -> None:
        self._pause.start()

    def _period_chosen(self) -> None:
        """Fill in the period's dates. They are shown only for "Other dates", which starts from them."""
        days = named_periods(date.today()).get(self.period.currentData())
        self._dates.setVisible(days is None)
        if days is None:
            self.first_day.setFocus()
        else:
            self.first_day.set_value(days[0])
            self.last_day.set_value(days[1])
            self.changed.emit()
