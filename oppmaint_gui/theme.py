"""Light and dark colours. The main contrast is blue against orange, which the colour-blind can see."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from string import Template
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from oppmaint_core.i18n import N_
from oppmaint_core.paths import resource_path

Tone = Literal["info", "good", "warning", "error"]
APPEARANCES = {"system": N_("As the system"), "light": N_("Light"), "dark": N_("Dark")}
_FONT_PIXELS = 13


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    border: str
    strong_border: str
    text: str
    muted: str
    disabled: str
    accent: str
    on_accent: str
    accent_fill: str
    selection: str
    good: str
    good_fill: str
    warning: str
    warning_fill: str
    bad: str
    bad_fill: str
    # For the lines and bars of charts.
    series: tuple[str, ...]

    def of_tone(self, tone: Tone) -> str:
        return {"info": self.accent, "good": self.good, "warning": self.warning, "error": self.bad}[tone]


LIGHT = Colours(
    window="#f2f4f7",
    surface="#ffffff",
    border="#d8dde4",
    strong_border="#a6afbb",
    text="#1a222c",
    muted="#556070",
    disabled="#8d96a3",
    accent="#0b62a8",
    on_accent="#ffffff",
    accent_fill="#e3f0fb",
    selection="#cfe4f7",
    good="#0a6e55",
    good_fill="#e2f4ee",
    warning="#855400",
    warning_fill="#fff4d9",
    bad="#b13600",
    bad_fill="#fde8de",
    series=("#0b62a8", "#d9730d", "#0a8a6a", "#a8569a", "#6b7685"),
)
DARK = Colours(
    window="#191d23",
    surface="#232932",
    border="#39424e",
    strong_border="#626e7e",
    text="#e9edf2",
    muted="#a9b4c2",
    disabled="#6f7a88",
    accent="#6db6f2",
    on_accent="#0d1a26",
    accent_fill="#1f374d",
    selection="#2a4a68",
    good="#5fd0ad",
    good_fill="#1a3831",
    warning="#f0c05a",
    warning_fill="#3b3219",
    bad="#ff9a6b",
    bad_fill="#45281c",
    series=("#6db6f2", "#f5a24a", "#5fd0ad", "#d99bcd", "#a9b4c2"),
)


def colours() -> Colours:
    """Give the colours in force. A widget that paints itself asks again on each PaletteChange event."""
    return DARK if QApplication.palette().window().color().lightnessF() < 0.5 else LIGHT


def apply_theme(appearance: str = "system") -> None:
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if appearance == "dark" or (appearance == "system" and system_is_dark) else LIGHT
    if not app.styleSheet():
        app.setStyle("Fusion")
        font = app.font()
        font.setPixelSize(_FONT_PIXELS)
        font.setKerning(False)  # Qt measures "&Te" kerned but draws it unkerned, clipping the caption
        app.setFont(font)
    app.setPalette(_palette(chosen))
    app.setStyleSheet(Template(resource_path("style.qss").read_text("utf-8")).safe_substitute(asdict(chosen)))


@contextmanager
def styled_afterwards() -> Iterator[None]:
    """Build many widgets, and style them once. Qt would restyle each whenever it gets a new parent."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    style_sheet = app.styleSheet()
    app.setStyleSheet("")
    try:
        yield
    finally:
        app.setStyleSheet(style_sheet)


def _palette(chosen: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.surface), QColor(chosen.window))
    text_roles = (role.WindowText, role.Text, role.ButtonText)
    for part, colour in {
        **dict.fromkeys(text_roles, chosen.text),
        **dict.fromkeys((role.Highlight, role.Link, role.Accent), chosen.accent),
        role.Base: chosen.surface,
        role.AlternateBase: chosen.window,
        role.HighlightedText: chosen.on_accent,
        role.PlaceholderText: chosen.muted,
    }.items():
        palette.setColor(part, QColor(colour))
    for part in text_roles:
        palette.setColor(QPalette.ColorGroup.Disabled, part, QColor(chosen.disabled))
    return palette
