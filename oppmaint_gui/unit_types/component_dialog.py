"""Adding or changing one component."""

from datetime import date

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.model.api import Component
from oppmaint_core.workflows.editor.api import (
    FIELD_LABELS,
    USUAL_HOURS,
    Draft,
    add_component,
    checked_quantity,
    id_from_name,
    make_component,
    replace_component,
)
from oppmaint_gui.unit_types.lifetime_form import LifetimeRows
from oppmaint_gui.widgets.basics import label, label_for, row, tooltip
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.fields import ChoiceBox, NumberField

_ACCESS_HINT = "for seals or paste, each time a piece comes out"
_SET_WARNING = (
    "The history on file will be read this way too: wherever one piece was replaced, all count as new from "
    "that day. Tick this only if the workshop has always replaced the whole set."
)


class ComponentDialog(FormDialog):
    """Asks for one component. The results are `component`, and `unit_type` with that component in it."""

    def __init__(self, parent: QWidget, draft: Draft, before: Component | None, *, has_history: bool) -> None:
        title, verb = ("Edit a component", "OK") if before else ("Add a component", "Add")
        super().__init__(parent, title, verb=verb, size=QSize(640, 0))
        self.unit_type, self._saved, self._before = draft.unit_type, draft.saved, before
        self.name = QLineEdit(before.name if before else "")
        self.id = QLineEdit(
            before.id if before else "", placeholderText="As your repair log spells it; empty takes the name"
        )
        self.form.addRow("&Name", self.name)
        self.form.addRow("Part num&ber", self.id)
        self._add_figures(before)

        if has_history and before and not before.replace_together:
            self.matched.toggled.connect(lambda ticked: self.banner.say(_SET_WARNING * ticked, "warning"))

        self._since = (before and before.tracked_since) or date.today()
        choices: list[tuple[str, object]] = [
            ("Always there, and every replacement is on file", False),
            (f"Tracked from {self._since}: its age in older units is unknown", True),
        ]
        ask = has_history and not before
        self.tracking = ChoiceBox("History", [("Choose…", None), *choices] if ask else choices)
        if before:
            self.tracking.choose(bool(before.tracked_since))
        self.form.addRow("Histor&y", self.tracking)
        self.form.setRowVisible(self.tracking, has_history or bool(before and before.tracked_since))
        self.lifetime = LifetimeRows(self.form, before)
        self.name.setFocus()

    def _add_figures(self, before: Component | None) -> None:
        self.quantity = NumberField(FIELD_LABELS["quantity"], before.quantity if before else 1)
        self.matched = QCheckBox("A &matched set: replacing one replaces all")
        self.matched.setChecked(bool(before and before.replace_together))
        self.quantity.textChanged.connect(self._offer_matching)
        self._offer_matching()
        self.cost = NumberField(FIELD_LABELS["cost"], before.cost if before else None)
        self.access_cost = NumberField(FIELD_LABELS["access_cost"], before.access_cost if before else 0)
        self.hours = NumberField(
            FIELD_LABELS["disassembly_hours"], before.disassembly_hours if before else USUAL_HOURS
        )
        self.hours.setToolTip(tooltip("For one piece, this step alone, one way. 0.25 is 15 minutes."))
        self.hours_assumed = QCheckBox("Ass&umed: nobody has timed it")
        self.hours_assumed.setChecked(not before or before.hours_source == "assumed")
        self.hours.textEdited.connect(lambda _: self.hours_assumed.setChecked(False))
        currency = self.unit_type.currency
        for caption, field, beside in (
            ("&Quantity", self.quantity, self.matched),
            ("&Price", self.cost, label(f"{currency} for one new piece".strip(), "muted")),
            ("Access c&ost", self.access_cost, label(f"{currency} {_ACCESS_HINT}".strip(), "muted")),
            ("&Hours to take out", self.hours, self.hours_assumed),
        ):
            field.setFixedWidth(90)
            self.form.addRow(label_for(caption, field), row(field, (beside, 1)))

    def _offer_matching(self) -> None:
        self.matched.setEnabled(self.quantity.text().strip() != "1")

    def submit(self) -> None:
        if not (name := self.id.text().strip() or id_from_name(self.name.text())):
            raise InputError("Name: say what the component is called.")
        fields = {
            "id": name,
            "name": self.name.text(),
            "quantity": (quantity := checked_quantity(self.quantity.value())),
            "replace_together": self.matched.isChecked() and quantity > 1,
            "cost": self.cost.value(),
            "access_cost": self.access_cost.value() if self.access_cost.text().strip() else 0.0,
            "hours_source": "assumed" if self.hours_assumed.isChecked() else "given",
            "disassembly_hours": self.hours.value(),
            "tracked_since": self._since if self.tracking.currentData() else None,
        }
        if self.tracking.currentData() is None:
            raise InputError("History: say whether the history on file covers this component.")
        self.component = make_component({**dict(self._before or {}), **fields, **self.lifetime.values()})
        if self._before:
            self.unit_type = replace_component(self.unit_type, self._before.id, self.component, self._saved)
        else:
            self.unit_type = add_component(self.unit_type, self.component, self._saved)
