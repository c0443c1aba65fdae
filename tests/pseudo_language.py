"""A pseudo-language has an accent on every letter, and is a third longer than English.

Any plain word that shows in it was never marked for translation, unless it comes from the user's data.
"""

import gettext
import re
from string import ascii_letters

from PySide6.QtCore import Qt, QTranslator
from PySide6.QtGui import QAction, QPainter, QTextLayout
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QGraphicsTextItem,
    QGraphicsView,
    QTabBar,
    QTableView,
    QWidget,
)

from oppmaint_gui.printing import typesetter

# It borrows Esperanto's code, for which Babel has a notation.
PSEUDO = "eo"
_ACCENTED = str.maketrans(ascii_letters, "áḃćďéḟǵĥíĵķĺḿńóṕɋŕśţúṽŵẋýźÁḂĆĎÉḞǴĤÍĴĶĹḾŃÓṔɊŔŚŢÚṼŴẊÝŹ")
_PLACEHOLDER = re.compile(r"(\{\w+\}|\*\.\w+)")
# A word in capitals or beside a digit is a code, such as EUR or PSU-11.
_WORD = re.compile(r"(?<![\w.-])[A-Za-z][a-z]{2,}(?![\w-])")
_PROPERTIES = ("text", "placeholderText", "toolTip", "title", "windowTitle", "accessibleName", "plainText")
_MOST_ROWS = 30


def pseudo(text):
    pieces = _PLACEHOLDER.split(text)
    pieces[::2] = [re.sub(r"(\w{2})(\w)", r"\1\2\2", piece).translate(_ACCENTED) for piece in pieces[::2]]
    return "".join(pieces)


class PseudoCatalogue(gettext.NullTranslations):
    def gettext(self, message):
        return pseudo(message)

    def pgettext(self, context, message):
        return pseudo(message)

    def ngettext(self, singular, plural, count):
        return pseudo(singular if count == 1 else plural)


class PseudoQt(QTranslator):
    """This stands in for Qt's own catalogue."""

    def isEmpty(self):
        return False

    def translate(self, context, text, disambiguation=None, count=-1):
        return None if "%" in text or context in ("QShortcut", "QGuiApplication") else pseudo(text)


def plain_words(text):
    return set(_WORD.findall(re.sub(r"<[^>]*>|&\w+;", " ", text).replace("&", "")))


def watch_painted_texts(monkeypatch):
    """Give a list to which each text is added that is painted on a diagram, a chart or a page."""
    painted, draw_text = [], QPainter.drawText

    def noting(function):
        def call(*arguments):
            painted.extend(each for each in arguments if isinstance(each, str))
            return function(*arguments)

        return call

    monkeypatch.setattr(QPainter, "drawText", noting(draw_text))
    monkeypatch.setattr(typesetter, "QTextLayout", noting(QTextLayout))
    return painted


def texts_in(area):
    """Give every text of the widgets in an area, whether or not they show at present."""
    for each in (area, *area.findChildren(QWidget), *area.findChildren(QAction)):
        yield from (text for name in _PROPERTIES if isinstance(text := each.property(name), str))
        if isinstance(each, QTabBar):
            yield from map(each.tabText, range(each.count()))
        elif isinstance(each, QComboBox):
            yield from map(each.itemText, range(each.count()))
        elif isinstance(each, QAbstractItemView) and each.model():
            yield from (text for text in _cells(each) if isinstance(text, str))
        elif isinstance(each, QGraphicsView) and each.scene():
            for item in each.scene().items():
                yield item.toPlainText() if isinstance(item, QGraphicsTextItem) else item.toolTip()


def _cells(view):
    model, roles = view.model(), (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole)
    for column in range(view.horizontalHeader().count() if isinstance(view, QTableView) else 1):
        for role in roles:
            yield model.headerData(column, Qt.Orientation.Horizontal, role)
            yield from (
                model.index(row, column).data(role) for row in range(min(model.rowCount(), _MOST_ROWS))
            )
