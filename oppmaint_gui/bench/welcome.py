"""What the bench shows before there is any unit type."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from oppmaint_core.samples import PAPER, POWER_SUPPLY
from oppmaint_gui.bench.sources import Sources
from oppmaint_gui.widgets.basics import button, column, label, panel, row

_QUESTION = "What else should be replaced while the unit is open?"
_PURPOSE = "Mark what failed. OppMaint weighs parts, labour and unused life against another return."
_OWN_TYPE = "A unit type lists a unit's components, their prices and lifetimes, and what comes out first."


def _card(title: str, text: str, *buttons: QPushButton) -> QFrame:
    content = column(label(title, "heading"), label(text, "muted", wrap=True), None, *buttons, margin=16)
    card = panel(content, card=True)
    card.setFixedSize(300, 210)
    return card


class Welcome(QWidget):
    def __init__(self, sources: Sources, create_type: Callable[[], object]) -> None:
        super().__init__()
        self.power_supply_button = button(
            "Try the &power supply", partial(sources.open_sample, POWER_SUPPLY), primary=True
        )
        self.history_button = button("Try it with sample &history", sources.load_sample_history)
        self.paper_button = button("Try the &MR spare part", partial(sources.open_sample, PAPER))
        own = (
            button("&Open a type file…", sources.open_type_file),
            button("&Create a unit type…", create_type),
        )
        cards = row(
            _card(
                f"Sample: {POWER_SUPPLY.title}",
                POWER_SUPPLY.description,
                self.power_supply_button,
                self.history_button,
            ),
            _card(f"Sample: {PAPER.title}", PAPER.description, self.paper_button),
            _card("Your own unit", _OWN_TYPE, *own),
            spacing=16,
        )
        middle = column(column(label(_QUESTION, "title"), label(_PURPOSE, "muted")), cards, spacing=20)
        self.setLayout(column(None, row(None, middle, None), None, None))
