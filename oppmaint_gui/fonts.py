"""Making sure that text can be drawn on a system that has no fonts."""

from PySide6.QtGui import QFont, QFontDatabase, QRawFont
from PySide6.QtWidgets import QApplication

from oppmaint_core.paths import resource_path


def can_show_text() -> bool:
    """Tell whether there is a real font. With none, Qt still claims every character, but draws boxes."""
    return not QRawFont.fromFont(QFont()).fontTable("cmap").isEmpty()


def provide_a_font(app: QApplication) -> None:
    """Fall back on the bundled font, which only the Linux executable carries."""
    fonts = sorted(resource_path("fonts").glob("*.ttf"))
    if fonts and not can_show_text():
        loaded = [QFontDatabase.addApplicationFont(str(path)) for path in fonts]
        app.setFont(QFont(QFontDatabase.applicationFontFamilies(loaded[0])))
