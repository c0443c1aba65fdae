"""The editor's dialogs for the type as a whole."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core.history.api import check_part_number_is_free
from oppmaint_core.model.api import Change, UnitType
from oppmaint_core.workflows.editor.api import changed, group_of, piece_count, set_group
from oppmaint_gui.unit_types.changes_table import ChangesTable
from oppmaint_gui.unit_types.looks import with_quantity
from oppmaint_gui.widgets.basics import button, label, label_for, row
from oppmaint_gui.widgets.check_table import CheckTable, tick
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.fields import NumberField
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.widgets.policy_form import PolicyForm
from oppmaint_gui.workspace import Workspace


class DetailsDialog(FormDialog):
    """Asks for the part number, name, currency and policy. The result is in `unit_type`."""

    def __init__(
        self, parent: QWidget, title: str, unit_type: UnitType, taken: list[str] | None, intro: str = ""
    ) -> None:
        """`taken` lists the part numbers in use. It is None for a stored type, whose number is fixed."""
        super().__init__(parent, title, intro, size=QSize(560, 0))
        self.unit_type, self._taken = unit_type, taken
        self.part_number = QLineEdit(unit_type.part_number)
        self.part_number.setEnabled(taken is not None)
        self.name = QLineEdit(unit_type.name)
        self.currency = QLineEdit(unit_type.currency, placeholderText="such as EUR")
        self.policy = PolicyForm()
        self.policy.set_policy(unit_type.policy)
        self.form.addRow("&Part number", self.part_number)
        self.form.addRow("", label("History is filed under it, so it is fixed once saved.", "muted"))
        self.form.addRow("&Name", self.name)
        self.form.addRow("&Currency", self.currency)
        self.form.addRow(label("Policy: check each figure against your own costs", "heading"))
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
        intro = (
            "Tick the components that stand in for each other. The unit works while enough of them do. "
            "Each piece of a component with a quantity counts."
        )
        super().__init__(parent, "Redundancy group", intro)
        self.unit_type = unit_type
        groups = (group_of(unit_type, name) for name in unit_type.ids if name in marked)
        self._old = next(filter(None, groups), None)
        self._ticked = {*marked, *(self._old.components if self._old else ())}
        self.members = CheckTable("Components in the group", ("In it", "Component"), ticks=[0], stretch=1)
        self.members.fit_height(min(len(unit_type.components), 10))
        self.members.toggled.connect(self._toggle)
        self.needed = NumberField("Needed", self._old.needed if self._old else 1)
        self.form.addRow(self.members)
        self._pieces = label(role="muted")
        self.form.addRow(row(label_for("&Needed to work", self.needed), self.needed, (self._pieces, 1)))
        if self._old:
            self.dissolve_button = button("&Dissolve this group", self._dissolve)
            self.form.addRow(row(self.dissolve_button, None))
        self._show_members()

    def _show_members(self) -> None:
        components = self.unit_type.components
        self.members.set_rows([(tick(c.id in self._ticked), with_quantity(c)) for c in components])
        self._pieces.setText(f"of {piece_count(self.unit_type, self._ticked)}")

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
        kept = "Recorded decisions keep the figures they were made with."
        first = "The type will be ready to use on the bench."
        size = QSize(800, min(220 + 36 * len(changes), 520)) if changes else None
        super().__init__(parent, f"Save revision {number}", kept if number > 1 else first, "Save", size)
        self.changes = ChangesTable()
        if changes:
            self.changes.show_changes(changes)
            self.form.addRow(self.changes)
        self.note = QLineEdit(
            maxLength=200, placeholderText="Why it changed (optional)" if changes else "Optional"
        )
        self.name = NameField(workspace)
        self.form.addRow("&Your name", self.name)
        self.form.addRow("&Note", self.note)
        self.name.setFocus()

    def submit(self) -> None:
        self.author = self.name.author()
