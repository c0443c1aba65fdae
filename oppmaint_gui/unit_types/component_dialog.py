"""Adding or changing one component."""

from datetime import date

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.api import Component
from oppmaint_core.workflows.editor.api import (
    FIELD_LABELS,
    USUAL_HOURS,
    Draft,
    add_component,
    behind_its_assembly,
    checked_quantity,
    id_from_name,
    make_component,
    marks_in,
    possible_holders,
    replace_component,
)
from oppmaint_gui.unit_types.lifetime_form import LifetimeRows
from oppmaint_gui.widgets.basics import label, label_for, row, tooltip
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.fields import ChoiceBox, NumberField

_ACCESS_HINT = N_("{currency} for seals or paste, each time a piece comes out")
_SET_WARNING = N_(
    "The history on file will be read this way too: wherever one piece was replaced, all count as new from "
    "that day. Tick this only if the workshop has always replaced the whole set."
)


class ComponentDialog(FormDialog):
    """Asks for one component. The results are `component`, and `unit_type` with that component in it."""

    def __init__(self, parent: QWidget, draft: Draft, before: Component | None, *, has_history: bool) -> None:
        title, verb = (tr("Edit a component"), tr("OK")) if before else (tr("Add a component"), tr("Add"))
        super().__init__(parent, title, verb=verb, size=QSize(800, 0))
        self.unit_type, self._saved, self._before = draft.unit_type, draft.saved, before
        self.name = QLineEdit(before.name if before else "")
        self.id = QLineEdit(
            before.id if before else "",
            placeholderText=tr("As in the repair log; empty takes the name"),
        )
        self._add_pair(tr("&Name"), self.name, tr("Part num&ber"), self.id)
        self._add_figures(before)
        self._add_place(before)

        if has_history and before and not before.replace_together:
            self.matched.toggled.connect(lambda ticked: self.banner.say(tr(_SET_WARNING) * ticked, "warning"))

        self._since = (before and before.tracked_since) or date.today()
        choices: list[tuple[str, object]] = [
            (tr("Always there, and every replacement is on file"), False),
            (tr("Tracked from {day}: its age in older units is unknown", day=fmt.day(self._since)), True),
        ]
        ask = has_history and not before
        self.tracking = ChoiceBox(tr("History"), [(tr("Choose…"), None), *choices] if ask else choices)
        if before:
            self.tracking.choose(bool(before.tracked_since))
        self.form.addRow(tr("Histor&y"), self.tracking)
        self.form.setRowVisible(self.tracking, has_history or bool(before and before.tracked_since))
        self.lifetime = LifetimeRows(self.form, before)
        self.name.setFocus()

    def _add_figures(self, before: Component | None) -> None:
        self.quantity = NumberField(tr(FIELD_LABELS["quantity"]), before.quantity if before else 1)
        self.matched = QCheckBox(tr("A &matched set: replacing one replaces all"))
        self.matched.setChecked(bool(before and before.replace_together))
        self.quantity.textChanged.connect(self._offer_matching)
        self._offer_matching()
        self.cost = NumberField(tr(FIELD_LABELS["cost"]), before.cost if before else None)
        self.access_cost = NumberField(tr(FIELD_LABELS["access_cost"]), before.access_cost if before else 0)
        self.hours = NumberField(
            tr(FIELD_LABELS["disassembly_hours"]), before.disassembly_hours if before else USUAL_HOURS
        )
        self.hours.setToolTip(tooltip(tr("For one piece, this step alone, one way. 0.25 is 15 minutes.")))
        self.hours_assumed = QCheckBox(tr("Ass&umed: nobody has timed it"))
        self.hours_assumed.setChecked(not before or before.hours_source == "assumed")
        self.hours.textEdited.connect(lambda _: self.hours_assumed.setChecked(False))
        currency = self.unit_type.currency
        for caption, field, beside in (
            (tr("&Quantity"), self.quantity, self.matched),
            (
                tr("&Price"),
                self.cost,
                label(tr("{currency} for one new piece", currency=currency).strip(), "muted", wrap=True),
            ),
            (
                tr("Access c&ost"),
                self.access_cost,
                label(tr(_ACCESS_HINT, currency=currency).strip(), "muted", wrap=True),
            ),
            (tr("&Hours to take out"), self.hours, self.hours_assumed),
        ):
            field.setFixedWidth(90)
            self.form.addRow(label_for(caption, field), row(field, (beside, 1)))

    def _add_place(self, before: Component | None) -> None:
        self.positions = QLineEdit(
            ", ".join(before.positions) if before else "",
            placeholderText=tr("Marks on the board, such as C1-C4"),
        )
        self._positions_as_opened = self.positions.text()
        holders = possible_holders(self.unit_type, before.id if before else None)
        self.inside = ChoiceBox(
            tr(FIELD_LABELS["inside"]), [(tr("No assembly"), None), *((c.label, c.id) for c in holders)]
        )
        self.inside.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.inside.setToolTip(tooltip(tr("Replacing that assembly renews this part too.")))
        self.inside.choose(before.inside if before else None)
        self._add_pair(tr("Posi&tions"), self.positions, tr("&Inside"), self.inside)

    def _add_pair(self, caption: str, field: QWidget, other_caption: str, other: QWidget) -> None:
        """Put two fields on one row, so that the dialog fits a small display."""
        self.form.addRow(
            label_for(caption, field), row((field, 1), label_for(other_caption, other), (other, 1))
        )

    def _typed_positions(self) -> tuple[str, ...]:
        """Marks that were not touched stay as they are, however they would be read if they were typed."""
        if self._before and self.positions.text() == self._positions_as_opened:
            return self._before.positions
        return tuple(marks_in(self.positions.text()))

    def _offer_matching(self) -> None:
        self.matched.setEnabled(self.quantity.text().strip() != "1")

    def submit(self) -> None:
        if not (name := self.id.text().strip() or id_from_name(self.name.text())):
            raise InputError(tr("Name: say what the component is called."))
        fields = {
            "id": name,
            "name": self.name.text(),
            "quantity": (quantity := checked_quantity(self.quantity.value())),
            "replace_together": self.matched.isChecked() and quantity > 1,
            "positions": self._typed_positions(),
            "inside": self.inside.currentData(),
            "cost": self.cost.value(),
            "access_cost": self.access_cost.value() if self.access_cost.text().strip() else 0.0,
            "hours_source": "assumed" if self.hours_assumed.isChecked() else "given",
            "disassembly_hours": self.hours.value(),
            "tracked_since": self._since if self.tracking.currentData() else None,
        }
        if self.tracking.currentData() is None:
            raise InputError(tr("History: say whether the history on file covers this component."))
        typed = make_component({**dict(self._before or {}), **fields, **self.lifetime.values()})
        self.component = behind_its_assembly(self.unit_type, self._before, typed)
        if self._before:
            self.unit_type = replace_component(self.unit_type, self._before.id, self.component, self._saved)
        else:
            self.unit_type = add_component(self.unit_type, self.component, self._saved)
