"""The step of the set-up that asks for the few costs, beside the parts that the bill lists."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from oppmaint_core.model.api import UnitType
from oppmaint_core.workflows.editor.api import USUAL_HOURS, blank_type, changed
from oppmaint_core.workflows.setup.api import Bill
from oppmaint_gui.unit_types.parts_table import PartsTable
from oppmaint_gui.widgets.basics import column, label, label_for, panel, row
from oppmaint_gui.widgets.fields import NumberField
from oppmaint_gui.widgets.policy_form import PolicyForm

# No usual value would be right for these, so their fields start empty.
_OWN_FIGURES = ("logistic_cost", "labour_rate")
_ADVICE = (
    "A return costs shipping, travel, a loan unit and downtime; leave out parts and bench time. "
    "The other figures are usual ones: change any that do not suit."
)
_MOST_HOURS = 10_000


class CostsPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.policy = PolicyForm(offer_objective=False)
        self.policy.set_policy(blank_type().policy)
        for key in _OWN_FIGURES:
            self.policy.fields[key].set_value(None)
            self.policy.fields[key].setPlaceholderText("needed")
        self.name = QLineEdit(placeholderText="Optional, such as Power supply")
        self.currency = QLineEdit(placeholderText="such as EUR")
        naming = QFormLayout()
        naming.addRow("C&urrency", self.currency)
        naming.addRow("Na&me of the unit", self.name)
        advice = label(_ADVICE, "muted", wrap=True)
        costs = panel(
            column(label("Costs and the reliability floor", "heading"), self.policy, advice, naming, None)
        )
        costs.setFixedWidth(450)

        self.parts = PartsTable()
        self.hours = NumberField("Assumed hours", USUAL_HOURS)
        self.hours.setFixedWidth(60)
        caption = label_for("Where no &time to take a part out is given, assume", self.hours)
        hint = label("Untick what is never replaced. Double-click a figure to change it.", "muted", wrap=True)
        heading = row(label("The parts", "heading"), (hint, 1))
        parts = column(heading, (self.parts, 1), row(caption, self.hours, label("hours"), None))
        self.setLayout(row(costs, (parts, 1), spacing=20))
        self.setFocusProxy(self.policy.fields[_OWN_FIGURES[0]])

    def show_bill(self, bill: Bill) -> None:
        self.parts.show_bill(bill)
        if bill.currency:
            self.currency.setText(bill.currency)

    def empty_type(self, part_number: str) -> UnitType:
        """Give the type that the fields describe, with no components yet."""
        texts = {"name": self.name.text(), "currency": self.currency.text()}
        return changed(blank_type(), part_number=part_number, policy=self.policy.policy(), **texts)

    def usual_hours(self) -> float:
        if not 0 <= (hours := self.hours.value()) <= _MOST_HOURS:
            raise self.hours.fault(f"give 0 to {_MOST_HOURS}.")
        return hours
