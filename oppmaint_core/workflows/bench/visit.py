"""What the technician has entered for one unit."""

import uuid
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Literal, NamedTuple, TypeVar, get_args

from pydantic import Field

from oppmaint_core import formatting as fmt
from oppmaint_core.history.records.details import Reopening, VisitOutcome
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.pieces import PieceNames
from oppmaint_core.model.unit_type import Policy
from oppmaint_core.schema import Frozen
from oppmaint_core.workflows.bench.last_stay import LastStay

T = TypeVar("T")
Mark = Literal["failed", "mended", "estimated", "must_replace", "out_of_stock"]
# What was found if no listed part has failed: no fault at all, or one in something that is not listed.
Finding = Literal["", "no_fault", "unlisted"]
REOPENING_LABELS: dict[Reopening, str] = {
    "correction": N_("Correction"),
    "waiting": N_("Waiting for parts"),
    "sent_back": N_("Sent back"),
}
_PLANS = ("own_plan", "advice_taken", "advice_declined", "reserved")


class FinalTestEntries(Frozen):
    """The final test, as far as it is filled in."""

    # None until a result is chosen. A pass is never presumed.
    passed: bool | None = None
    # Empty if the technician made the test.
    tester: str = ""
    readings: Mapping[str, float] = {}
    # The day of a test that was on file before the repair was reopened.
    day: date | None = None


class SignOff(Frozen):
    """What the technician adds when recording. It is kept if the recording is cancelled."""

    # None while it follows from the marks.
    outcome: VisitOutcome | None = None
    # Why the work differs from the advice.
    reason: str = ""
    # Why the unit may go out under the floor.
    floor_reason: str = ""
    # What was wrong in the record that this one supersedes.
    correction: str = ""
    test: FinalTestEntries = Field(default_factory=FinalTestEntries)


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
    # Releases 1 and 2 kept entries under a serial that had been scanned, but not confirmed as a new unit.
    unconfirmed: str = ""
    # As `ages.entered_age` gives them, so that a slip is kept and shown. They go before ages from history.
    typed_ages: Mapping[str, str] = {}
    failed: frozenset[str] = frozenset()
    # Those of the failed pieces that are mended instead of replaced.
    mended: frozenset[str] = frozenset()
    finding: Finding = ""
    estimated: frozenset[str] = frozenset()
    must_replace: frozenset[str] = frozenset()
    # As an earlier decision or release had it. The workshop's own marks go before these.
    out_of_stock: frozenset[str] = frozenset()
    # The age and the price of each spare that is not new.
    used_ages: Mapping[str, str] = {}
    used_prices: Mapping[str, float] = {}
    last_stay: LastStay | None = None
    # A policy being tried in place of the type's.
    policy: Policy | None = None
    # The working pieces that the technician will replace. With None, the plan follows the advice.
    own_plan: frozenset[str] | None = None
    # The advice from which that plan was made, and any later advice that was declined.
    advice_taken: frozenset[str] | None = None
    advice_declined: frozenset[str] | None = None
    # Set once the plan is issued: the pieces whose parts count as picked, whatever runs out afterwards.
    reserved: frozenset[str] | None = None
    # Names the latest printing of the work order.
    printing: str = ""
    job: str = ""
    complaint: str = ""
    device_id: str = ""
    notes: str = ""
    # The repair's date, if it is not the day on which it is recorded.
    day: date | None = None
    # The lot or serial of each part fitted.
    lots: Mapping[str, str] = {}
    sign_off: SignOff = Field(default_factory=SignOff)
    # The id of the decision record that this visit will supersede, and why.
    corrects: str = ""
    reopened: Reopening = "correction"
    # The id of a decision that was recorded under the wrong serial, and that this visit will replace.
    moves: str = ""
    # Tells apart visits that have no serial.
    token: str = Field(default_factory=lambda: uuid.uuid4().hex)
    last_edited: date | None = None
    # How many decisions the unit had on file by then.
    decisions_before: int | None = None

    @property
    def key(self) -> VisitKey:
        return VisitKey(self.part_number, serial_key(self.serial) or self.token, self.corrects or self.moves)

    @property
    def title(self) -> str:
        facts = (
            self.serial or (f"{self.unconfirmed}?" if self.unconfirmed else tr("No serial")),
            self.part_number,
            self.job,
            self.corrects and tr(REOPENING_LABELS[self.reopened]),
            self.last_edited and fmt.day(self.last_edited),
        )
        return " · ".join(fact for fact in facts if fact)

    @property
    def has_work(self) -> bool:
        """Tell whether anything would be lost with this visit."""
        answered = self.last_stay and not self.last_stay.assumed
        entries = self.typed_ages, self.used_ages, answered, self.policy, self.corrects, self.moves
        paperwork = self.job, self.complaint, self.notes, self.day, self.lots, self.sign_off != SignOff()
        marks = self.finding, *map(self.marked, get_args(Mark))
        return any((*entries, *paperwork, *marks)) or self.own_plan is not None

    @property
    def is_diagnosed(self) -> bool:
        """Tell whether the technician has said what failed, or that nothing did."""
        return bool(self.failed or self.finding)

    def changed(self, **entries: object) -> "Visit":
        return self.model_copy(update=entries)

    def marked(self, mark: Mark) -> frozenset[str]:
        names: frozenset[str] = getattr(self, mark)
        return names

    def toggled(self, mark: Mark, piece: str) -> "Visit":
        return self.with_mark(mark, [piece], on=piece not in self.marked(mark))

    def with_mark(self, mark: Mark, pieces: Iterable[str], *, on: bool = True) -> "Visit":
        """Set or clear a mark, and keep the other marks in agreement with it."""
        if not (names := frozenset(pieces)):
            return self
        entries: dict[str, object] = {mark: self.marked(mark) | names if on else self.marked(mark) - names}
        if on and mark == "mended":
            entries |= {"failed": self.failed | names, "used_ages": _with_text(self.used_ages, names, "")}
        if on and mark in ("failed", "mended"):
            entries["finding"] = ""
        if not on and mark == "failed":
            entries["mended"] = self.mended - names
        return self.changed(**entries)

    def without_parts_for(self, pieces: Iterable[str]) -> "Visit":
        """Take pieces off the plan for want of stock. When their parts come, that is a change of advice."""
        names = frozenset(pieces)
        plans = {key: plan - names for key in _PLANS if (plan := getattr(self, key)) is not None}
        visit = self.with_used_spare(names, "")
        return visit.changed(must_replace=self.must_replace - names, **plans)

    def with_age(self, pieces: Iterable[str], text: str, *, estimate: bool | None = None) -> "Visit":
        """Set a typed age. Empty text goes back to the age from history, and "~4 y" marks an estimate."""
        names, text = frozenset(pieces), text.strip()
        if text.startswith("~"):
            text, estimate = text[1:].strip(), True
        estimated = self.estimated
        if estimate is not None or not text:
            estimated = estimated | names if estimate and text else estimated - names
        return self.changed(typed_ages=_with_text(self.typed_ages, names, text), estimated=estimated)

    def with_used_spare(self, pieces: Iterable[str], age: str, price: float = 0.0) -> "Visit":
        """Say that spares of this age and price replace these pieces. Empty text goes back to new ones."""
        names = frozenset(pieces)
        prices = {**self.used_prices, **dict.fromkeys(names, price)}
        visit = self.changed(used_ages=_with_text(self.used_ages, names, age.strip()), used_prices=prices)
        if not age.strip():
            return visit
        visit = visit.with_mark("must_replace", names - self.failed)
        return visit.changed(mended=self.mended - names)

    def with_marks_of(self, earlier: "Visit") -> "Visit":
        """Take over all that was said of a unit before its scan, except its ages."""
        visit = self
        for mark in ("failed", "mended", "must_replace"):
            visit = visit.with_mark(mark, earlier.marked(mark))
        return visit.changed(
            used_ages={**self.used_ages, **earlier.used_ages},
            used_prices={**self.used_prices, **earlier.used_prices},
            job=earlier.job or self.job,
            complaint=earlier.complaint or self.complaint,
            notes=earlier.notes or self.notes,
            day=earlier.day or self.day,
        )

    def fitted_to(self, names: PieceNames) -> "Visit":
        """Follow a newer revision of the type: its renamed and retired components, and its quantities."""

        def pieces(old: Iterable[str]) -> frozenset[str]:
            return frozenset(piece for name in old for piece in names.find(name))

        def by_piece(old: Mapping[str, T]) -> dict[str, T]:
            # Text for a whole component gives way to text for one of its pieces.
            widest_first = sorted(old, key=lambda name: -len(names.find(name)))
            return {piece: old[name] for name in widest_first for piece in names.find(name)}

        return self.changed(
            typed_ages=by_piece(self.typed_ages),
            used_ages=by_piece(self.used_ages),
            used_prices=by_piece(self.used_prices),
            lots=by_piece(self.lots),
            **{key: pieces(plan) for key in _PLANS if (plan := getattr(self, key)) is not None},
            **{mark: pieces(self.marked(mark)) for mark in get_args(Mark)},
        )


def _with_text(texts: Mapping[str, str], pieces: frozenset[str], text: str) -> dict[str, str]:
    """Give these pieces this text or, if it is empty, none."""
    kept = {piece: old for piece, old in texts.items() if piece not in pieces}
    return kept | dict.fromkeys(sorted(pieces) if text else (), text)
