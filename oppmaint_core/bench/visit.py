"""What the technician has entered for one unit."""

import uuid
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Literal

from pydantic import Field

from oppmaint_core.bench.last_stay import LastStay
from oppmaint_core.formatting import listing
from oppmaint_core.model.unit_type import Policy, UnitType
from oppmaint_core.schema import Frozen
from oppmaint_core.storage.records import serial_key

Mark = Literal["failed", "estimated", "must_replace", "out_of_stock"]
MARK_LABELS: dict[Mark, str] = {
    "failed": "Failed",
    "estimated": "Age is an estimate",
    "must_replace": "Must replace",
    "out_of_stock": "Out of stock",
}
_EXCLUDES: dict[Mark, Mark] = {"must_replace": "out_of_stock", "out_of_stock": "must_replace"}


class Visit(Frozen):
    part_number: str
    serial: str = ""
    # An unknown serial that was scanned for these entries, until the technician says that it is a new unit.
    unconfirmed: str = ""
    # As typed, so that a slip is shown and kept rather than dropped. They go before ages from history.
    typed_ages: Mapping[str, str] = {}
    failed: frozenset[str] = frozenset()
    estimated: frozenset[str] = frozenset()
    must_replace: frozenset[str] = frozenset()
    out_of_stock: frozenset[str] = frozenset()
    last_stay: LastStay | None = None
    # A policy being tried in place of the type's.
    policy: Policy | None = None
    # The working components that the technician will replace, if not as advised.
    own_plan: frozenset[str] | None = None
    # The id of the decision record that this visit corrects.
    corrects: str = ""
    # Tells apart visits that have no serial.
    token: str = Field(default_factory=lambda: uuid.uuid4().hex)
    last_edited: date | None = None

    @property
    def key(self) -> tuple[str, str, str]:
        return self.part_number, serial_key(self.serial) or self.token, self.corrects

    @property
    def title(self) -> str:
        failed = self.failed and f"{listing(sorted(self.failed), 3)} failed"
        facts = (
            self.serial or (self.unconfirmed and f"{self.unconfirmed}?") or "No serial",
            self.part_number,
            failed,
            self.corrects and "correction",
            self.last_edited,
        )
        return " · ".join(str(fact) for fact in facts if fact)

    @property
    def has_work(self) -> bool:
        entries = self.typed_ages, self.last_stay, self.policy, self.corrects, *map(self.marked, MARK_LABELS)
        return any(entries) or self.own_plan is not None

    def changed(self, **entries: object) -> "Visit":
        return self.model_copy(update=entries)

    def marked(self, mark: Mark) -> frozenset[str]:
        names: frozenset[str] = getattr(self, mark)
        return names

    def toggled(self, mark: Mark, component: str) -> "Visit":
        entries: dict[str, object] = {mark: self.marked(mark) ^ {component}}
        if other := _EXCLUDES.get(mark):
            entries[other] = self.marked(other) - {component}
        return self.changed(**entries)

    def with_age(self, components: Iterable[str], text: str, *, estimate: bool | None = None) -> "Visit":
        """Empty text goes back to the age from history. "~4 y" marks an estimate."""
        names, text = set(components), text.strip()
        if text.startswith("~"):
            text, estimate = text[1:].strip(), True
        kept = {name: typed for name, typed in self.typed_ages.items() if name not in names}
        estimated = self.estimated
        if estimate is not None or not text:
            estimated = estimated | names if estimate and text else estimated - names
        return self.changed(typed_ages=kept | dict.fromkeys(names if text else (), text), estimated=estimated)

    def fitted_to(self, unit_type: UnitType) -> "Visit":
        """Follow components that a newer revision has renamed, and forget those it has retired."""
        ids = unit_type.current_ids()

        def renamed(names: Iterable[str]) -> frozenset[str]:
            return frozenset(ids[name.casefold()] for name in names if name.casefold() in ids)

        return self.changed(
            typed_ages={
                ids[n.casefold()]: text for n, text in self.typed_ages.items() if n.casefold() in ids
            },
            own_plan=None if self.own_plan is None else renamed(self.own_plan),
            **{mark: renamed(self.marked(mark)) for mark in MARK_LABELS},
        )
