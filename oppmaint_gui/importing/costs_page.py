"""This step asks once for the costs of all new types, beside the parts that their bills list."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.i18n import tr
from oppmaint_core.model.api import Policy
from oppmaint_core.workflows.editor.api import USUAL_HOURS, blank_type
from oppmaint_core.workflows.setup.api import Bill
from oppmaint_gui.unit_types.parts_table import PartsTable
from oppmaint_gui.widgets.basics import column, label, label_for, panel, row
from oppmaint_gui.widgets.fields import ChoiceBox, NumberField
from oppmaint_gui.widgets.policy_form import PolicyForm

# No usual value would be right for these, so their fields start empty.
_OWN_FIGURES = ("logistic_cost", "labour_rate")
_MOST_HOURS = 10_000


class Entries(NamedTuple):
    bills: list[Bill]
    policy: Policy
    currency: str
    hours: float


class CostsPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._bills: list[Bill] = []
        self._shown = -1
        self.policy = PolicyForm(offer_objective=False)
        self.policy.set_policy(blank_type().policy)
        for key in _OWN_FIGURES:
            self.policy.fields[key].set_value(None)
            self.policy.fields[key].setPlaceholderText(tr("needed"))
        self.currency = QLineEdit(placeholderText=tr("Optional"), maxLength=12)
        self.currency.setFixedWidth(84)
        advice = tr(
            "A return costs shipping, travel, a loan unit and downtime. Leave out parts and bench time."
        )
        costs = panel(
            column(
                label(tr("Costs and the reliability floor"), "heading"),
                self.policy,
                row(label_for(tr("C&urrency"), self.currency), self.currency, None),
                label(advice, "muted", wrap=True),
                None,
            )
        )
        costs.setFixedWidth(450)
        self.setLayout(row(costs, (self._make_parts(), 1), spacing=20))
        self.setFocusProxy(self.policy.fields[_OWN_FIGURES[0]])

    def _make_parts(self) -> QWidget:
        self.product, self.parts = ChoiceBox(tr("Product")), PartsTable()
        self.product.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.product.currentIndexChanged.connect(self._show_product)
        self._heading = label(role="heading")
        self.part_number, self.name = QLineEdit(maxLength=64), QLineEdit(placeholderText=tr("Optional"))
        self.part_number.setPlaceholderText(tr("needed"))
        self.hours = NumberField(tr("Assumed hours"), USUAL_HOURS)
        self.hours.setFixedWidth(60)
        number, name = label_for(tr("&Part number"), self.part_number), label_for(tr("Na&me"), self.name)
        hours = label_for(tr("&Hours to take a part out, where none are given"), self.hours)
        return panel(
            column(
                row(self._heading, (self.product, 1)),
                row(number, (self.part_number, 1), name, (self.name, 2)),
                label(
                    tr("Untick what is never replaced. Double-click a figure to change it."),
                    "muted",
                    wrap=True,
                ),
                (self.parts, 1),
                row(hours, self.hours, None),
                spacing=6,
            )
        )

    def show_bills(self, bills: Sequence[Bill], usual: tuple[Policy, str] | None) -> None:
        """`usual` has the policy and the currency of the types on file, if there are any."""
        self._bills, self._shown = list(bills), -1
        if usual and not self.policy.fields[_OWN_FIGURES[0]].text():
            self.policy.set_policy(usual[0])
        self.currency.setText(
            next(filter(None, (*(b.currency for b in bills), usual and usual[1])), self.currency.text())
        )
        self.product.set_choices(
            (f"{bill.part_number or '?'} {bill.name}", at) for at, bill in enumerate(bills)
        )
        if len(bills) > 1:  # no one price fits them all
            self.policy.fields["new_unit_cost"].set_value(None)
        self.policy.fields["new_unit_cost"].setEnabled(len(bills) == 1)
        self.product.setVisible(len(bills) > 1)
        self._heading.setText(tr("Parts of") if len(bills) > 1 else tr("Parts"))
        self._show_product()

    def _show_product(self) -> None:
        self._keep_entries()
        self._shown = self.product.currentIndex()
        bill = self._bills[self._shown]
        self.parts.show_bill(bill)
        self.part_number.setText(bill.part_number)
        self.name.setText(bill.name)

    def _keep_entries(self) -> None:
        if self._shown >= 0:
            texts = self.part_number.text().strip(), self.name.text().strip()
            self._bills[self._shown] = self.parts.bill._replace(part_number=texts[0], name=texts[1])

    def entries(self) -> Entries:
        """Read the page. If something is wrong or missing, go there and raise InputError."""
        policy = self.policy.policy()
        if not 0 <= (hours := self.hours.value()) <= _MOST_HOURS:
            raise self.hours.fault(tr("Give 0 to {most}.", most=_MOST_HOURS))
        self._keep_entries()
        for at, bill in enumerate(self._bills):
            if any(part.included and part.cost is None for part in bill.parts) or not bill.part_number:
                self.product.setCurrentIndex(at)
                if bill.part_number:
                    break  # making the type says which price is missing
                self.part_number.setFocus()
                raise InputError(tr("Give the part number of the unit that this bill is for."))
        return Entries(list(self._bills), policy, self.currency.text().strip(), hours)
