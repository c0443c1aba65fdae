"""Each component's lives, along the unit's time in service."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.decision.result import Action
from oppmaint_core.history.lives import Ending, Life
from oppmaint_core.history.logbook import describe_life
from oppmaint_core.history.timeline import Timeline
from oppmaint_core.model.unit_type import UnitType
from oppmaint_gui.diagram.painting import paint_sign
from oppmaint_gui.theme import colours
from oppmaint_gui.widgets.basics import tooltip

_ROW, _HEADER, _NAMES, _AGES = 22, 26, 170, 240
_MOST_TICKS = 12
_SIGNS: dict[Ending, Action] = {"failed": "failed", "preventive": "replace"}
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class TimelineChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Timeline of each component")
        self.rows: list[tuple[str, list[Life]]] = []
        self._days = 1.0

    def show_unit(self, unit_type: UnitType, timeline: Timeline) -> None:
        self.rows = [(component.label, timeline.lives[component.id]) for component in unit_type.components]
        self._days = max(timeline.running_days(), 1.0)
        self.setMinimumHeight(_HEADER + _ROW * len(self.rows) + 4)
        self.update()

    def _x(self, days: float) -> float:
        return _NAMES + (self.width() - _NAMES - _AGES) * days / self._days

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
        painter.drawText(QRectF(8, 0, _NAMES, _HEADER), _LEFT, "Years in service")
        painter.drawText(QRectF(self.width() - _AGES, 0, 76, _HEADER), _RIGHT, "Age")
        painter.drawText(QRectF(self.width() - _AGES + 88, 0, 76, _HEADER), _LEFT, "From")
        years = int(self._days // fmt.DAYS_PER_YEAR)
        for year in range(0, years + 1, 1 + years // _MOST_TICKS):
            x = self._x(year * fmt.DAYS_PER_YEAR)
            painter.setPen(QColor(theme.border))
            painter.drawLine(QPointF(x, _HEADER - 4), QPointF(x, _HEADER + _ROW * len(self.rows)))
            painter.setPen(QColor(theme.muted))
            painter.drawText(QRectF(x - 20, 0, 40, _HEADER), Qt.AlignmentFlag.AlignCenter, str(year))
        for index, (name, lives) in enumerate(self.rows):
            top = _HEADER + index * _ROW
            if event.rect().top() - _ROW <= top <= event.rect().bottom():
                self._paint_row(painter, top, name, lives)

    def _paint_row(self, painter: QPainter, top: int, name: str, lives: list[Life]) -> None:
        theme, now = colours(), lives[-1]
        painter.setPen(QColor(theme.text))
        name = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, _NAMES - 20)
        painter.drawText(QRectF(8, top, _NAMES, _ROW), _LEFT, name)
        age = "unknown" if now.age is None else f"{fmt.number(now.age)} d"
        painter.drawText(QRectF(self.width() - _AGES, top, 76, _ROW), _RIGHT, age)
        painter.setPen(QColor(theme.muted))
        painter.drawText(QRectF(self.width() - _AGES + 88, top, _AGES, _ROW), _LEFT, now.source())
        bars = self._bars(lives)
        for life, left, right in bars:
            known = life.age is not None
            painter.setPen(
                QPen(QColor(theme.strong_border), 1, Qt.PenStyle.SolidLine if known else Qt.PenStyle.DotLine)
            )
            painter.setBrush(
                QColor(theme.surface if not known else theme.selection if life is now else theme.window)
            )
            painter.drawRect(QRectF(left, top + 6, right - left, _ROW - 12))
        for life, _, right in bars[:-1]:
            paint_sign(painter, QPointF(right, top + _ROW / 2), _SIGNS[life.ending], theme)

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ToolTip or not isinstance(event, QHelpEvent):
            return super().event(event)
        index, text = (event.y() - _HEADER) // _ROW, ""
        if 0 <= index < len(self.rows):
            name, lives = self.rows[index]
            life = next((life for life, _, right in self._bars(lives) if event.x() <= right + 7), lives[-1])
            text = f"{name}: {describe_life(life)}"
        QToolTip.showText(event.globalPos(), tooltip(text), self)
        return True
