"""What the bench shows before there is any unit type."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from oppmaint_core.i18n import tr
from oppmaint_gui.bench.sources import Sources
from oppmaint_gui.importing.dropping import FileDrop
from oppmaint_gui.widgets.basics import button, column, label, panel, row

_WIDTH = 980


def _card(title: str, text: str, *buttons: QPushButton) -> QFrame:
    texts = label(title, "heading"), label(text, "muted", wrap=True)
    return panel(column(*texts, None, row(*buttons, None), margin=16), card=True)


class Welcome(QWidget):
    def __init__(self, sources: Sources, create_type: Callable[[], object]) -> None:
        super().__init__()
        self.set_up_button = button(tr("Choose the &files…"), sources.set_up_from_spreadsheets, primary=True)
        own = _card(
            tr("Set up your own units"),
            tr(
                "Drop your bill of materials on this window, with the workshop's exports if you have them. "
                "Excel or CSV, just as they are."
            ),
            self.set_up_button,
            button(tr("&Type the parts in…"), create_type),
            button(tr("&Open a type file…"), sources.open_type_file),
        )
        self.sample_button = button(tr("Try the &sample depot"), sources.open_sample)
        sample = _card(
            tr("Look around first"),
            tr(
                "Two unit types with years of repairs, a unit on the bench and early warnings. All synthetic."
            ),
            self.sample_button,
        )
        heading = column(
            label(tr("What else should be replaced while the unit is open?"), "title"),
            label(
                tr("Mark what failed. OppMaint weighs parts and labour now against the returns to come."),
                "muted",
            ),
        )
        middle = panel(column(heading, own, sample, spacing=16))
        middle.setFixedWidth(_WIDTH)
        self.setLayout(column(None, row(None, middle, None), None, None))
        FileDrop(self).dropped.connect(sources.set_up_from_spreadsheets)
