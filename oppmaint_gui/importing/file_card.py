"""A card shows one file: what kind it is and, under each of its columns, what that column means."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy

from oppmaint_core.formatting import listing
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.workflows.setup.api import KINDS, OpenedFile
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, label, restyle, row, tooltip
from oppmaint_gui.widgets.fields import ChoiceBox

_COLUMNS_A_LINE, _LEAST_COLUMNS, _MOST_COLUMNS = 9, 6, 90
_SAMPLED_ROWS, _MOST_SAMPLES = 50, 8


class FileCard(QFrame):
    """`file` always holds what the boxes show."""

    changed = Signal()
    remove_requested = Signal()

    def __init__(self, file: OpenedFile, kinds: Sequence[str]) -> None:
        """`kinds` are the keys of KINDS to offer. With only one, the card cannot be removed either."""
        super().__init__()
        self.setProperty("role", "card")
        self.file = file
        self.kind = ChoiceBox(
            tr("What {file} is", file=file.name), [(tr(KINDS[key].caption), key) for key in kinds]
        )
        self.kind.currentIndexChanged.connect(self._kind_chosen)
        self.status = ElidedLabel()
        self.remove_button = button(tr("Remove"), self.remove_requested.emit)
        name = ElidedLabel(file.name, "heading")
        name.setMaximumWidth(300)
        size = label(tr_count("{count} row", "{count} rows", len(file.table)), "muted")
        heading = row(name, size, self.kind, (self.status, 1), self.remove_button, spacing=12)
        # By the index of the column.
        self.boxes: dict[int, ChoiceBox] = {}
        # For each column, labels with its cells in a few rows.
        self._samples: list[list[ElidedLabel]] = []
        self.setLayout(column(heading, self._columns(), margin=8, spacing=4))
        if len(kinds) == 1:
            self.kind.hide()
            self.remove_button.hide()
        self.show_samples(1)
        self.show_file(file)

    def _columns(self) -> QGridLayout:
        table, grid = self.file.table, QGridLayout()
        grid.setSpacing(6)
        shown = sorted({*range(min(len(table.headers), _MOST_COLUMNS)), *self.file.roles()})
        lines = -(-len(shown) // _COLUMNS_A_LINE)
        across = max(-(-len(shown) // lines), _LEAST_COLUMNS)
        # The fullest of the first rows say most about the columns.
        first_rows = sorted(table.preview(_SAMPLED_ROWS), key=lambda cells: cells.count("")) or [
            [""] * len(table.headers)
        ]
        for place, at in enumerate(shown):
            line, position = divmod(place, across)
            values = [" ".join(cells[at][:80].split()) for cells in first_rows]
            samples = [ElidedLabel(text, "muted") for text in values[: _MOST_SAMPLES if lines == 1 else 1]]
            self._samples.append(samples)
            self.boxes[at] = box = ChoiceBox(tr('The column "{header}"', header=table.headers[at]))
            box.currentIndexChanged.connect(partial(self._role_chosen, at))
            widgets = ElidedLabel(table.headers[at]), *samples, box
            for widget in widgets:
                widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            grid.addLayout(column(*widgets, spacing=1), line, position)
        for position in range(across):
            grid.setColumnStretch(position, 1)
        return grid

    def show_samples(self, most: int) -> None:
        """Show up to this many rows under each column's header."""
        for samples in self._samples:
            for place, sample in enumerate(samples):
                sample.setVisible(place < most)

    def show_file(self, file: OpenedFile) -> None:
        self.file = file
        with QSignalBlocker(self.kind):
            self.kind.choose(file.kind)
        roles = file.roles()
        kind = KINDS[file.kind]
        choices = [(tr("Not used"), ""), *((kind.role_caption(role), role) for role in kind.roles)]
        for at, box in self.boxes.items():
            with QSignalBlocker(box):
                box.set_choices(choices)
                box.choose(roles.get(at, ""))
            box.setEnabled(len(choices) > 1)
            box.setToolTip(tooltip(box.currentText()))
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
        unused = [header for at, header in enumerate(file.table.headers) if at not in roles]
        fault = file.fault()
        use = (
            tr("Other columns: {headers}", headers=listing(unused, 30))
            if unused
            else tr("Every column is used")
        )
        self.status.setText(fault or f"{file.caution()} {use}".strip())
        restyle(self.status, "role", "error" if fault else "muted")

    def _kind_chosen(self) -> None:
        self.show_file(self.file.as_kind(self.kind.currentData()))
        self.changed.emit()

    def _role_chosen(self, at: int, _: int) -> None:
        self.show_file(self.file.with_role(at, self.boxes[at].currentData()))
        self.changed.emit()
