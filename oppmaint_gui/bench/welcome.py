"""What the bench shows before there is any unit type."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from oppmaint_core.samples import MOTOR_DRIVE, PAPER, POWER_SUPPLY
from oppmaint_gui.bench.sources import Sources
from oppmaint_gui.importing.dropping import FileDrop
from oppmaint_gui.widgets.basics import button, column, label, panel, row

_QUESTION = "What else should be replaced while the unit is open?"
_PURPOSE = "Mark what failed. OppMaint weighs parts and labour now against the returns to come."
_OWN_FILES = (
    "Drop the unit's bill of materials on this window, with the workshop's job export and the sales list if "
    "you have them. Excel or CSV, just as they are. You confirm the columns and give two costs; the "
    "lifetimes are learnt from your history."
)
_WIDTH = 980


def _card(title: str, text: str, *buttons: QPushButton) -> QFrame:
    texts = label(title, "heading"), label(text, "muted", wrap=True)
    return panel(column(*texts, None, row(*buttons, None), margin=16), card=True)


class Welcome(QWidget):
    def __init__(self, sources: Sources, create_type: Callable[[], object]) -> None:
        super().__init__()
        self.set_up_button = button("Choose the &files…", sources.set_up_from_spreadsheets, primary=True)
        own = _card(
            "Set up your own unit",
            _OWN_FILES,
            self.set_up_button,
            button("&Type the parts in…", create_type),
            button("&Open a type file…", sources.open_type_file),
        )
        self.power_supply_button = button("Try the &power supply", partial(sources.open_sample, POWER_SUPPLY))
        self.drive_button = button("Try the motor &drive", sources.open_sample_centre)
        self.paper_button = button("Try the &MR spare part", partial(sources.open_sample, PAPER))
        samples = row(
            (_card(f"Sample: {MOTOR_DRIVE.title}", MOTOR_DRIVE.description, self.drive_button), 1),
            (_card(f"Sample: {POWER_SUPPLY.title}", POWER_SUPPLY.description, self.power_supply_button), 1),
            (_card(f"Sample: {PAPER.title}", PAPER.description, self.paper_button), 1),
            spacing=16,
        )
        heading = column(label(_QUESTION, "title"), label(_PURPOSE, "muted"))
        middle = panel(column(heading, own, samples, spacing=16))
        middle.setFixedWidth(_WIDTH)
        self.setLayout(column(None, row(None, middle, None), None, None))
        FileDrop(self).dropped.connect(sources.set_up_from_spreadsheets)
