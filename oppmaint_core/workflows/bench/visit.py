"""What the technician has entered for one unit."""

import uuid
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Literal, NamedTuple

from pydantic import Field

from oppmaint_core.formatting import listing
from oppmaint_core.history.records.details import Reopening
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.model.pieces import PieceNames
from oppmaint_core.model.unit_type import Policy
from oppmaint_core.schema import Frozen
from oppmaint_core.workflows.bench.last_stay import LastStay

Mark = Literal["failed", "mended", "estimated", "must_replace", "out_of_stock"]
MARK_LABELS: dict[Mark, str] = {
    "failed": "Failed",
    "mended": "Failed, and mended in place",
    "estimated": "Age is an estimate",
    "must_replace": "Must replace",
    "out_of_stock": "Out of stock",
}
REOPENING_LABELS: dict[Reopening, str] = {
    "correction": "correction",
    "waiting": "waiting for parts",
    "sent_back": "sent back",
}
_EXCLUDES: dict[Mark, Mark] = {"must_replace": "out_of_stock", "out_of_stock": "must_replace"}


class VisitKey(NamedTuple):
    """Two visits with the same key are the same piece of work."""

    part_number: str
    # The serial, or the token of a visit that has none.
    unit: str
    # The decision that it takes the place of, if any.
    replaces: str


class Visit(Frozen):
    """A visit holds one unit's entries, by piece id. It is saved to a file, so new fields need defaults."""

    part_number: str
    serial: str = ""
    # An unknown serial that was scanned for these entries, until the technician says that it is a new unit.
    unconfirmed: str = ""
    # As typed, so that a slip is shown and kept rather than dropped. They go before ages from history.
    typed_ages: Mapping[str, str] = {}
    failed: frozenset[str] = frozenset()
    # Those of the failed pieces that are mended instead of replaced.
    mended: frozenset[str] = frozenset()
    estimated: frozenset[str] = frozenset()
    must_replace: frozenset[str] = frozenset()
    out_of_stock: frozenset[str] = frozenset()
    # The age of each spare that is not new, as typed.
    used_ages: Mapping[str, str] = {}
    last_stay: LastStay | None = None
    # A policy being tried in place of the type's.
    policy: Policy | None = None
    # The working pieces that the technician will replace, if not as advised.
    own_plan: frozenset[str] | None = None
    job: str = ""
    notes: str = ""
    # The repair's date, if it is not the day on which it is recorded.
    day: date | None = None
    # The lot or serial of each part fitted.
    lots: Mapping[str, str] = {}
    # The id of the decision record that this visit will supersede, and why.
    corrects: str = ""
    reopened: Reopening = "correction"
    # The id of a decision that was recorded under the wrong serial, and that this visit will replace.
    moves: str = ""
    # Tells apart visits that have no serial.
    token: str = Field(default_factory=lambda: uuid.uuid4().hex)
    last_edited: date | None = None

    @property
    def key(self) -> VisitKey:
        return VisitKey(self.part_number, serial_key(self.serial) or self.token, self.corrects or self.moves)

    @property
    def title(self) -> str:
        failed = self.failed and f"{listing(sorted(self.failed), 3)} failed"
        facts = (
            self.serial or (self.unconfirmed and f"{self.unconfirmed}?") or "No serial",
            self.part_number,
            self.job,
            failed,
            self.corrects and REOPENING_LABELS[self.reopened],
            self.moves and "moved here",
            self.last_edited,
        )
        return " · ".join(str(fact) for fact in facts if fact)

    @property
    def has_work(self) -> bool:
        """Tell whether anything would be lost with this visit."""
        answered = self.last_stay and not self.last_stay.assumed
        entries = self.typed_ages, self.used_ages, answered, self.policy, self.corrects, self.moves
        paperwork = self.job, self.notes, self.day, self.lots
        return any((*entries, *paperwork, *map(self.marked, MARK_LABELS))) or self.own_plan is not None

    def changed(self, **entries: object) -> "Visit":
        return self.model_copy(update=entries)

    def marked(self, mark: Mark) -> frozenset[str]:
        names: frozenset[str] = getattr(self, mark)
        return names

    def toggled(self, mark: Mark, piece: str) -> "Visit":
        return self.with_mark(mark, [piece], on=piece not in self.marked(mark))

    def with_mark(self, mark: Mark, pieces: Iterable[str], *, on: bool = True) -> "Visit":
        """Set or clear a mark, and keep the other marks in agreement with it."""
        names = frozenset(pieces)
        entries: dict[str, object] = {mark: self.marked(mark) | names if on else self.marked(mark) - names}
        if on and mark in _EXCLUDES:
            entries[_EXCLUDES[mark]] = self.marked(_EXCLUDES[mark]) - names
        if on and mark == "mended":
            entries |= {"failed": self.failed | names, "used_ages": _with_text(self.used_ages, names, "")}
        if not on and mark == "failed":
            entries["mended"] = self.mended - names
        return self.changed(**entries)

    def with_age(self, pieces: Iterable[str], text: str, *, estimate: bool | None = None) -> "Visit":
        """Set a typed age. Empty text goes back to the age from history, and "~4 y" marks an estimate."""
        names, text = frozenset(pieces), text.strip()
        if text.startswith("~"):
            text, estimate = text[1:].strip(), True
        estimated = self.estimated
        if estimate is not None or not text:
            estimated = estimated | names if estimate and text else estimated - names
        return self.changed(typed_ages=_with_text(self.typed_ages, names, text), estimated=estimated)

    def with_used_spare(self, pieces: Iterable[str], age: str) -> "Visit":
        """Say that these pieces are replaced by spares of this age. Empty text goes back to new ones."""
        names = frozenset(pieces)
        visit = self.changed(used_ages=_with_text(self.used_ages, names, age.strip()))
        if not age.strip():
            return visit
        visit = visit.with_mark("must_replace", names - self.failed)
        return visit.changed(mended=self.mended - names, out_of_stock=self.out_of_stock - names)

    def with_marks_of(self, earlier: "Visit") -> "Visit":
        """Take over all that was said of a unit before its scan, except its ages."""
        visit = self
        for mark in ("failed", "mended", "must_replace", "out_of_stock"):
            visit = visit.with_mark(mark, earlier.marked(mark))
        return visit.changed(
            used_ages={**self.used_ages, **earlier.used_ages},
            job=earlier.job or self.job,
            notes=earlier.notes or self.notes,
            day=earlier.day or self.day,
        )

    def fitted_to(self, names: PieceNames) -> "Visit":
        """Follow a newer revision of the type: its renamed and retired components, and its quantities."""

        def pieces(old: Iterable[str]) -> frozenset[str]:
            return frozenset(piece for name in old for piece in names.find(name))

        def by_piece(old: Mapping[str, str]) -> dict[str, str]:
            # Text for a whole component gives way to text for one of its pieces.
            widest_first = sorted(old, key=lambda name: -len(names.find(name)))
            return {piece: old[name] for name in widest_first for piece in names.find(name)}

        return self.changed(
            typed_ages=by_piece(self.typed_ages),
            used_ages=by_piece(self.used_ages),
            lots=by_piece(self.lots),
            own_plan=None if self.own_plan is None else pieces(self.own_plan),
            **{mark: pieces(self.marked(mark)) for mark in MARK_LABELS},
        )


def _with_text(texts: Mapping[str, str], pieces: frozenset[str], text: str) -> dict[str, str]:
    """Give these pieces this text or, if it is empty, none."""
    kept = {piece: old for piece, old in texts.items() if piece not in pieces}
    return kept | dict.fromkeys(sorted(pieces) if text else (), text)
