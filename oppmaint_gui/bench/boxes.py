"""Which of a unit's boxes the bench's diagram shows, and what each says."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QImage, QResizeEvent

from oppmaint_core.advice.decision.wording import ACTION_LABELS, redundancy_tags
from oppmaint_core.i18n import tr
from oppmaint_core.model.api import Action, Component, UnitType
from oppmaint_core.workflows.bench.api import Readout
from oppmaint_core.workflows.diagram.api import is_crowded, refilled
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.diagram.painting import BoxLook, PieceLook
from oppmaint_gui.diagram.part_box import PART_STYLE, SIZE
from oppmaint_gui.diagram.view import DiagramView

_SHORTLIST_ZOOM = 0.85
_SHORTLIST_COLUMN, _SHORTLIST_ROW = SIZE.width + 12, SIZE.height + 12


def _look(readout: Readout, component: Component, group: str) -> BoxLook:
    pieces, ages = component.piece_ids, readout.sheet.ages
    action, status = readout.action(pieces), readout.status(pieces)
    return BoxLook(
        component.label,
        action,
        status="" if action and status == tr(ACTION_LABELS[action]) else status,
        detail=readout.age(pieces),
        alert=readout.needs_age(pieces) and bool(readout.age(pieces)),
        tag=" · ".join(filter(None, (group, *readout.tags(pieces)))),
        pieces=tuple(
            PieceLook(
                _if_renewed(readout, piece),
                readout.risk([piece]),
                ages[piece].position_assumed,
                component.mark(n),
            )
            for n, piece in enumerate(pieces, 1)
        ),
        risk_words=readout.risk_words(component),
    )


def _if_renewed(readout: Readout, piece: str) -> Action | None:
    action = readout.action([piece])
    return None if action in ("access", "keep") else action


class UnitBoxes(DiagramView):
    """Shows the whole unit or, if that would be too small to read, a shortlist of what matters."""

    # The choice between the whole unit and a shortlist, or the shortlist's length, has changed.
    scope_changed = Signal()

    def __init__(self, bench: BenchController) -> None:
        super().__init__(PART_STYLE)
        self._bench = bench
        self._type: UnitType | None = None
        self._components: dict[str, Component] = {}
        self._groups: dict[str, str] = {}
        self.crowded = self.shortlisted = False
        self._shortlist: list[str] = []
        self._columns = 0
        # The visit whose plan the boxes show.
        self._planned_visit: object = None
        # What the technician searched for, which a shortlist must hold.
        self._sought: Sequence[str] = ()
        bench.leaving.connect(self._forget_unit)
        bench.changed.connect(self._refresh)

    def _forget_unit(self) -> None:
        self._sought, self._shortlist = (), []
        self.set_current("")
        self.shortlisted = self.crowded
        self.fit()

    def show_whole_unit(self, whole: bool) -> None:
        self.shortlisted, self._shortlist = self.crowded and not whole, []
        if not self.shortlisted:
            self._draw_whole_unit()
        self._refresh()
        self.scope_changed.emit()

    def seek(self, components: Sequence[str]) -> None:
        """Put these components at the head of the shortlist."""
        self._sought = components
        if self.shortlisted:
            self._shortlist = []
            self.set_current("")
            self._refresh()

    def _draw_whole_unit(self) -> None:
        if sheet := self._bench.sheet:
            picture = sheet.known_unit.picture
            self.show_type(sheet.known_unit.unit_type, QImage.fromData(picture) if picture else None)

    def _refresh(self) -> None:
        if not (readout := self._bench.readout):
            return
        unit_type = readout.sheet.known_unit.unit_type
        if unit_type is not self._type:
            self._take_type(unit_type)
        if self.shortlisted:
            self._draw_shortlist(readout)
        taken_out = readout.decision.chosen.disassembly_order if readout.decision else ()
        pieces = readout.sheet.known_unit.pieces
        self.light_paths({pieces[name].component.id for name in taken_out if name in pieces})
        self.set_looks(
            {n: _look(readout, self._components[n], self._groups.get(n, "")) for n in self.boxes},
            passing=self._bench.planner.is_working and readout.sheet.visit.key == self._planned_visit,
        )
        self._planned_visit = readout.sheet.visit.key if readout.decision else None

    def _take_type(self, unit_type: UnitType) -> None:
        before, self._type = self._type, unit_type
        if unit_type != before:
            self._components, self._groups = unit_type.by_id(), redundancy_tags(unit_type)
            self.crowded = is_crowded(unit_type, SIZE, PART_STYLE.aspect)
            self.shortlisted, self._shortlist = self.crowded, []
            if not self.crowded:
                self._draw_whole_unit()
            self.scope_changed.emit()

    def _draw_shortlist(self, readout: Readout) -> None:
        room = self.maximumViewportSize() / _SHORTLIST_ZOOM
        columns = max(1, int(room.width() // _SHORTLIST_COLUMN))
        most = columns * max(1, int(room.height() // _SHORTLIST_ROW))
        is_pointed_at = self.current or self._sought
        if is_pointed_at and readout.decision is None and self._holds_what_it_must(readout, most):
            shortlist = self._shortlist  # until the new plan says what else matters
        else:
            # The box last clicked stays too, so that the click can be taken back.
            wanted = readout.what_matters(most, first=[*filter(None, [self.current]), *self._sought])
            # While nothing is being pointed at, the order can follow importance.
            shortlist = refilled(self._shortlist, wanted) if is_pointed_at else wanted
        if (shortlist, columns) != (self._shortlist, self._columns):
            self._shortlist, self._columns = shortlist, columns
            cells = ((name, *divmod(place, columns)) for place, name in enumerate(shortlist))
            self.show_boxes(
                {n: (across * _SHORTLIST_COLUMN, down * _SHORTLIST_ROW) for n, down, across in cells}
            )
            self.scope_changed.emit()

    def _holds_what_it_must(self, readout: Readout, most: int) -> bool:
        """Tell whether the shortlist fills the view, has what was sought, and hides no missing age."""
        fills_view = len(self._shortlist) == min(most, len(self._components))
        has_sought = set(self._sought[: most - 1]) <= set(self._shortlist)
        return fills_view and has_sought and not readout.sheet.missing_ages

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.shortlisted:
            self._refresh()
