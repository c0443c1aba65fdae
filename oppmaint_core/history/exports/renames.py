"""Two exports may know one component by different ids. Their facts are compared under today's."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from oppmaint_core.history.records.listing import Fact
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.type_revision import TYPE
from oppmaint_core.history.storage.records import Record, standing

T = TypeVar("T")


class Renames:
    def __init__(self, type_records: Sequence[Record]) -> None:
        # Only two keys of the type are needed, so it is not validated, which is slow.
        revisions = TYPE.bodies(sorted(standing(TYPE.among(type_records))))
        self._ids: dict[str, str] = {
            former.casefold(): component["id"]
            for revision in revisions
            for component in revision.type.get("component", ())
            for former in component.get("former_ids", ())
        }

    def applied(self, fact: Fact) -> Fact:
        if not self._ids or not isinstance(fact, Repair):
            return fact
        return replace(
            fact,
            failed=self._names(fact.failed),
            preventive=self._names(fact.preventive),
            mended=self._names(fact.mended),
            estimated=self._names(fact.estimated),
            ages=self._keys(fact.ages),
            used_ages=self._keys(fact.used_ages),
            lots=self._keys(fact.lots),
            part_numbers=self._keys(fact.part_numbers),
            booked=fact.booked and tuple(each._replace(name=self._name(each.name)) for each in fact.booked),
        )

    def _name(self, name: str) -> str:
        component, mark, number = name.rpartition("#")
        piece = self._ids[component.casefold()] + mark + number if component.casefold() in self._ids else name
        return self._ids.get(name.casefold(), piece)

    def _names(self, names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(map(self._name, names))

    def _keys(self, values: Mapping[str, T]) -> Mapping[str, T]:
        return {self._name(name): value for name, value in values.items()}
