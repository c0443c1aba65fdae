"""This draws each component's lives along the unit's time in service. Identical pieces share a line."""

from typing import Literal

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QToolTip, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.history.api import Life, PartHistory, UnitHistory, describe_life
from oppmaint_core.i18n import tr
from oppmaint_gui.diagram.painting import paint_sign
from oppmaint_gui.theme import colours
from oppmaint_gui.widgets.basics import tooltip

_ROW, _HEADER, _INDENT, _PADDING = 22, 26, 14, 8
_WIDEST_NAMES, _NARROWEST_BARS = 230, 140
_LEAST_TICK_PITCH = 32
_SIGNS: dict[str, Literal["failed", "replace"]] = {"failed": "failed", "preventive": "replace"}
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class TimelineChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Timeline of each component"))
        # The lines that show, each with whether it is one piece of the component above it.
        self.rows: list[tuple[PartHistory, bool]] = []
        self._parts: list[PartHistory] = []
        self._opened: set[str] = set()
        self._days = 1.0
        self._names_width = self._ages_width = self._sources_width = 0

    def show_unit(self, unit: UnitHistory) -> None:
        self._parts, self._days = unit.parts, max(unit.running_days, 1.0)
        self._arrange()

    def open_all(self, opened: bool) -> None:
        """Show or hide the lines of single pieces, for every component that has several."""
        self._opened = {part.label for part in self._parts if part.pieces and opened}
        self._arrange()

    def _arrange(self) -> None:
        self.rows = []
        for part in self._parts:
            self.rows.append((part, False))
            self.rows += [(piece, True) for piece in part.pieces if part.label in self._opened]
        lines, width_of = [line for line, _ in self.rows], self.fontMetrics().horizontalAdvance
        names = max(width_of(line.label) + _INDENT * line.depth for line in lines)
        names = max(names, width_of(tr("Years in service")))
        self._names_width = min(names + _INDENT + 3 * _PADDING, _WIDEST_NAMES)
        self._ages_width = max(width_of(line.age) for line in lines) + 4 * _PADDING
        self._sources_width = max(width_of(line.source or tr("Age from")) for line in lines) + 3 * _PADDING
        texts = self._names_width + self._ages_width + self._sources_width
        self.setMinimumSize(texts + _NARROWEST_BARS, _HEADER + _ROW * len(self.rows) + 4)
        self.update()

    def _x(self, days: float) -> float:
        room = self.width() - self._names_width - self._ages_width - self._sources_width
        return self._names_width + room * days / self._days

    def _bars(self, lives: list[Life]) -> list[tuple[Life, float, float]]:
        starts = [0.0, *(life.ended_at for life in lives)]
        return [
            (life, self._x(start), self._x(life.ended_at)) for life, start in zip(lives, starts, strict=False)
        ]

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, theme = QPainter(self), colours()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(self.rect(), QColor(theme.surface))
        painter.setPen(QColor(theme.muted))
        painter.drawText(
            QRectF(_PADDING + _INDENT, 0, self._names_width, _HEADER), _LEFT, tr("Years in service")
        )
        self._paint_age(painter, 0, _HEADER, tr("Age"), tr("Age from"))
        year_pitch = self._x(fmt.DAYS_PER_YEAR) - self._x(0)
        step = 1 + int(_LEAST_TICK_PITCH // max(year_pitch, 0.1))
        for year in range(0, int(self._days // fmt.DAYS_PER_YEAR) + 1, step):
            x = self._x(year * fmt.DAYS_PER_YEAR)
            painter.setPen(QColor(theme.border))
            painter.drawLine(QPointF(x, _HEADER - 4), QPointF(x, _HEADER + _ROW * len(self.rows)))
            painter.setPen(QColor(theme.muted))
            painter.drawText(QRectF(x - 20, 0, 40, _HEADER), Qt.AlignmentFlag.AlignCenter, str(year))
        for index, (line, is_piece) in enumerate(self.rows):
            top = _HEADER + index * _ROW
            if event.rect().top() - _ROW <= top <= event.rect().bottom():
                self._paint_name(painter, top, line, is_piece)
                self._paint_age(painter, top, _ROW, line.age, line.source)
                self._paint_lives(painter, top, line)

    def _paint_name(self, painter: QPainter, top: int, line: PartHistory, is_piece: bool) -> None:
        if line.pieces:
            corners = (
                ((-4, -2), (4, -2), (0, 3)) if line.label in self._opened else ((-2, -4), (3, 0), (-2, 4))
            )
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours().muted))
            painter.drawPolygon(
                QPolygonF(
                    [QPointF(_PADDING + _INDENT * line.depth + 4 + x, top + _ROW / 2 + y) for x, y in corners]
                )
            )
        left = _PADDING + _INDENT * (1 + line.depth + is_piece)
        room = self._names_width - left - _PADDING
        painter.setPen(QColor(colours().text))
        name = self.fontMetrics().elidedText(line.label, Qt.TextElideMode.ElideMiddle, room)
        painter.drawText(QRectF(left, top, room, _ROW), _LEFT, name)

    def _paint_age(self, painter: QPainter, top: int, height: int, age: str, source: str) -> None:
        edge = self.width() - self._sources_width
        painter.drawText(QRectF(edge - self._ages_width, top, self._ages_width, height), _RIGHT, age)
        painter.setPen(QColor(colours().muted))
        painter.drawText(QRectF(edge + 2 * _PADDING, top, self._sources_width, height), _LEFT, source)

    def _paint_lives(self, painter: QPainter, top: int, line: PartHistory) -> None:
        """Several pieces share the height of one bar. A failure's sign covers that of a replacement."""
        theme, lane = colours(), (_ROW - 12) / len(line.lives)
        for number, lives in enumerate(line.lives):
            for life, left, right in self._bars(lives):
                known = life.age is not None
                outline = Qt.PenStyle.SolidLine if known and not life.before_log else Qt.PenStyle.DotLine
                painter.setPen(QPen(QColor(theme.strong_border), min(1.0, lane / 5), outline))
                fill = theme.surface if not known else theme.selection if life is lives[-1] else theme.window
                painter.setBrush(QColor(fill))
                painter.drawRect(QRectF(left, top + 6 + number * lane, right - left, lane))
        ended = {
            (life.ending == "failed", life.ended_at, life.ending)
            for each in line.lives
            for life in each[:-1]
            if life.ending == "failed" or not life.left_with
        }
        for _, clock, ending in sorted(ended):
            paint_sign(painter, QPointF(self._x(clock), top + _ROW / 2), _SIGNS[ending], theme)

    def _line_at(self, y: int) -> PartHistory | None:
        index = (y - _HEADER) // _ROW
        return self.rows[index][0] if 0 <= index < len(self.rows) else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (line := self._line_at(round(event.position().y()))) and line.pieces:
            self._opened ^= {line.label}
            self._arrange()

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ToolTip or not isinstance(event, QHelpEvent):
            return super().event(event)
        text = ""
        if (line := self._line_at(event.y())) and line.pieces:
            text = tr("{part}. Click to show or hide each piece.", part=line.label)
        elif line:
            (lives,) = line.lives
            life = next((life for life, _, right in self._bars(lives) if event.x() <= right + 7), lives[-1])
            text = f"{line.label}: {describe_life(life)}"
        QToolTip.showText(event.globalPos(), tooltip(text), self)
        return True
