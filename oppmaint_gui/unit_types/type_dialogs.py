"""The editor's dialogs for the type as a whole."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core.history.api import check_part_number_is_free
from oppmaint_core.i18n import tr
from oppmaint_core.model.api import POLICY_LABELS, Change, Policy, UnitType
from oppmaint_core.workflows.editor.api import changed, group_of, piece_count, set_group, with_service
from oppmaint_gui.unit_types.changes_table import ChangesTable
from oppmaint_gui.unit_types.looks import with_quantity
from oppmaint_gui.widgets.basics import button, label, label_for, row, tooltip
from oppmaint_gui.widgets.check_table import CheckTable, tick
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.fields import DateField, NumberField
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.widgets.policy_form import PolicyForm
from oppmaint_gui.workspace import Workspace


class TypePolicyForm(PolicyForm):
    """Also asks when units leave service, which is a fact about the type and not a figure to try out."""

    def __init__(self) -> None:
        super().__init__()
        self.service_life = NumberField(tr(POLICY_LABELS["service_life_years"]))
        self.service_ends = DateField(tr(POLICY_LABELS["service_ends"]))
        for field in (self.service_life, self.service_ends):
            field.setFixedWidth(110)
        self._add_row("service_life_years", self.service_life, tr("years until half retire; empty learns it"))
        self._add_row("service_ends", self.service_ends, tr("only if all units go on a set day"))

    def set_policy(self, policy: Policy) -> None:
        super().set_policy(policy)
        self.service_life.set_value(policy.service_life_years)
        self.service_ends.set_value(policy.service_ends)

    def policy(self) -> Policy:
        life = self.service_life.value() if self.service_life.text().strip() else None
        ends = self.service_ends.value() if self.service_ends.text().strip() else None
        return with_service(super().policy(), life, ends)


class DetailsDialog(FormDialog):
    """Asks for the part number, name, currency and policy. The result is in `unit_type`."""

    def __init__(
        self, parent: QWidget, title: str, unit_type: UnitType, taken: list[str] | None, intro: str = ""
    ) -> None:
        """`taken` lists the part numbers in use. It is None for a stored type, whose number is fixed."""
        super().__init__(parent, title, intro, size=QSize(640, 0))
        self.unit_type, self._taken = unit_type, taken
        self.part_number = QLineEdit(unit_type.part_number)
        self.part_number.setEnabled(taken is not None)
        self.name = QLineEdit(unit_type.name)
        self.currency = QLineEdit(unit_type.currency, placeholderText=tr("such as EUR"))
        self.policy = TypePolicyForm()
        self.policy.set_policy(unit_type.policy)
        self.form.addRow(tr("&Part number"), self.part_number)
        if taken is None:
            self.part_number.setToolTip(
                tooltip(tr("History is filed under it. To put it right, use More in the list of types."))
            )
        currency = label_for(tr("&Currency"), self.currency), (self.currency, 1)
        self.form.addRow(label_for(tr("&Name"), self.name), row((self.name, 3), *currency))
        self.form.addRow(label(tr("Policy: check each figure against your own costs"), "heading"))
        self.form.addRow(self.policy)
        (self.name if taken is None else self.part_number).setFocus()

    def submit(self) -> None:
        texts = {key: getattr(self, key).text() for key in ("part_number", "name", "currency")}
        unit_type = changed(self.unit_type, **texts)
        if self._taken is not None:
            check_part_number_is_free(unit_type.part_number, self._taken)
        self.unit_type = unit_type.with_policy(self.policy.policy())


class GroupDialog(FormDialog):
    """Makes a group of the marked components, or changes the group that one of them is in."""

    def __init__(self, parent: QWidget, unit_type: UnitType, marked: Collection[str]) -> None:
        intro = tr(
            "Tick the components that stand in for each other. The unit works while enough of them do. "
            "Each piece of a component with a quantity counts."
        )
        super().__init__(parent, tr("Redundancy group"), intro)
        self.unit_type = unit_type
        groups = (group_of(unit_type, name) for name in unit_type.ids if name in marked)
        self._old = next(filter(None, groups), None)
        self._ticked = {*marked, *(self._old.components if self._old else ())}
        self.members = CheckTable(
            tr("Components in the group"), (tr("In it"), tr("Component")), ticks=[0], stretch=1
        )
        self.members.fit_height(min(len(unit_type.components), 10))
        self.members.toggled.connect(self._toggle)
        self.needed = NumberField(tr("Needed"), self._old.needed if self._old else 1)
        self.form.addRow(self.members)
        self._pieces = label(role="muted")
        self.form.addRow(row(label_for(tr("&Needed to work"), self.needed), self.needed, (self._pieces, 1)))
        if self._old:
            self.dissolve_button = button(tr("&Dissolve this group"), self._dissolve)
            self.form.addRow(row(self.dissolve_button, None))
        self._show_members()

    def _show_members(self) -> None:
        components = self.unit_type.components
        self.members.set_rows([(tick(c.id in self._ticked), with_quantity(c)) for c in components])
        self._pieces.setText(tr("of {count}", count=piece_count(self.unit_type, self._ticked)))

    def _toggle(self, row: int) -> None:
        self._ticked ^= {self.unit_type.ids[row]}
        self._show_members()

    def _dissolve(self) -> None:
        self._ticked.clear()
        self.accept()

    def submit(self) -> None:
        members = [name for name in self.unit_type.ids if name in self._ticked]
        self.unit_type = set_group(self.unit_type, self._old, members, self.needed.value() if members else 0)


class SaveDialog(FormDialog):
    """Shows what a revision changes, and asks who is saving it. The results are `author` and `note`."""

    def __init__(self, parent: QWidget, workspace: Workspace, number: int, changes: Sequence[Change]) -> None:
        kept = tr("Recorded decisions keep the figures they were made with.")
        first = tr("The type will be ready to use on the bench.")
        size = QSize(800, min(220 + 36 * len(changes), 520)) if changes else None
        super().__init__(
            parent,
            tr("Save revision {number}", number=number),
            kept if number > 1 else first,
            tr("Save"),
            size,
        )
        self.changes = ChangesTable()
        if changes:
            self.changes.show_changes(changes)
            self.form.addRow(self.changes)
        self.note = QLineEdit(
            maxLength=200, placeholderText=tr("Why it changed (optional)") if changes else tr("Optional")
        )
        self.name = NameField(workspace)
        self.form.addRow(tr("&Your name"), self.name)
        self.form.addRow(tr("&Note"), self.note)
        self.name.setFocus()

    def submit(self) -> None:
        self.author = self.name.author()
