"""One file of an import: what its columns mean, beside its first rows."""

from PySide6.QtWidgets import QFormLayout, QWidget

from oppmaint_core.formatting import count, listing
from oppmaint_core.importing.mapping import ROLES, Form, HistoryFile, Layout
from oppmaint_core.tables.table import Table
from oppmaint_gui.widgets.basics import column, label, panel, row
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.widgets.table import TableView

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 100, 40
# What a row is: its form, the event that all rows share, and the roles to ask for.
_KINDS: dict[str, tuple[Form, str, tuple[str, ...]]] = {
    "A stay, and the repair after it": ("stays", "", ROLES["stays"][:5]),
    "A stay, and one component": ("stays", "", ("serial", "installed", "removed", "component", "event")),
    "An event, named in a column": ("events", "", ROLES["events"]),
    "A component that failed": ("events", "failed", ("serial", "date", "component")),
    "A component that was replaced": ("events", "replaced", ("serial", "date", "component")),
    "An installation": ("events", "installed", ("serial", "date")),
    "A removal": ("events", "removed", ("serial", "date")),
}
CAPTIONS = {
    "serial": "Serial",
    "installed": "Installed on",
    "removed": "Removed on",
    "failed": "Failed components",
    "preventive": "Replaced while working",
    "date": "Date",
    "component": "Component",
    "event": "What happened",
    "days": "Age in days, if given",
}


class FileTab(QWidget):
    def __init__(self, table: Table, layout: Layout) -> None:
        super().__init__()
        self.table = table
        self.kind = ChoiceBox("Each row is", [(kind, kind) for kind in _KINDS])
        self._form = QFormLayout()
        self._form.addRow("Each &row is", self.kind)
        self.boxes: dict[str, ChoiceBox] = {}
        for role, caption in CAPTIONS.items():
            self.boxes[role] = box = ChoiceBox(caption, [("(no such column)", "")])
            for header in table.headers:
                box.addItem(header, header)
            box.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            if (found := table.find(layout.columns.get(role, ""))) is not None:
                box.choose(table.headers[found])
            self._form.addRow(caption, box)
        self._form.setContentsMargins(0, 0, 0, 0)
        mapping = panel(column(label("Columns", "heading"), self._form, None))
        mapping.setFixedWidth(410)
        self.kind.choose(_kind_of(layout))
        self.kind.currentIndexChanged.connect(self._show_roles)
        self._show_roles()

        self.preview = TableView("The file's first rows", ["Row"], numeric=[0], stretch=-1)
        rows = zip(table.row_numbers, table.preview(_PREVIEW_ROWS), strict=False)
        self.preview.set_rows(
            [[str(number), *cells[:_PREVIEW_COLUMNS]] for number, cells in rows],
            ["Row", *table.headers[:_PREVIEW_COLUMNS]],
        )
        self.preview.horizontalHeader().setStretchLastSection(True)
        size = count(len(table), "row")
        if len(table) > _PREVIEW_ROWS:
            size = f"the first {_PREVIEW_ROWS} of {size}"
        beside = column(row(label("Preview", "heading"), label(size, "muted"), None), (self.preview, 1))
        self.setLayout(row(mapping, (beside, 1), margin=8, spacing=20))

    def _show_roles(self) -> None:
        for role, box in self.boxes.items():
            self._form.setRowVisible(box, role in _KINDS[self.kind.currentData()][2])

    def file(self) -> HistoryFile:
        form, every_row, roles = _KINDS[self.kind.currentData()]
        columns = {role: self.boxes[role].currentData() if role in roles else "" for role in ROLES[form]}
        return HistoryFile(self.table, Layout(form, columns, every_row))

    def fault(self) -> tuple[str, ChoiceBox] | None:
        """What is wrong with the choice of columns, and the box in which to mend it."""
        chosen = {role: self.boxes[role].currentData() for role in _KINDS[self.kind.currentData()][2]}
        for role, header in chosen.items():
            if not header and role not in ("failed", "preventive", "days"):
                other = ' If all rows are the same event, say so under "Each row is".' * (role == "event")
                return f'Choose the column for "{CAPTIONS[role]}".{other}', self.boxes[role]
            if header and len(twice := [CAPTIONS[r] for r, other in chosen.items() if other == header]) > 1:
                return f'The column "{header}" is chosen for {listing(twice)}. Choose it once.', self.boxes[
                    role
                ]
        if "failed" in chosen and not chosen["failed"] and not chosen["preventive"]:
            return "Choose the column that lists the failed components.", self.boxes["failed"]
        return None


def _kind_of(layout: Layout) -> str:
    fitting = [name for name, kind in _KINDS.items() if kind[:2] == (layout.form, layout.every_row)]
    by_component = layout.columns.get("component") and not layout.columns.get("failed")
    return (fitting or list(_KINDS))[-1 if by_component else 0]
