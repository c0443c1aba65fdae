"""A `RecordKind` makes and reads the records of one kind. Its body extends one of the two bases here."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Generic, Protocol, Self, TypeVar, cast

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError

from oppmaint_core.errors import InputError
from oppmaint_core.history.storage.records import Author, Record, as_json
from oppmaint_core.i18n import tr
from oppmaint_core.schema import MAX_DAYS, Frozen

Days = Annotated[float, Field(ge=0, le=MAX_DAYS)]
_LONE_SURROGATE = re.compile(r"\\ud[89a-f][0-9a-f]{2}")


class Body(Protocol):
    """A body is the typed contents of a record."""

    @classmethod
    def from_json(cls, text: str) -> Self:
        """Read a stored body."""

    def content(self) -> dict[str, Any]:
        """Give the body as it is stored."""

    def check(self, record: Record) -> None:
        """Raise InputError, naming the fault, if a body from another bench could not be used here."""


class ValidatedBody(Frozen):
    """A body that pydantic reads and checks. Most kinds need nothing else."""

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls.model_validate_json(text)

    def content(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    def check(self, record: Record) -> None:
        """Reading the body has already checked each field."""


class DataclassBody:
    """A body that is a plain dataclass, because an import makes them by the million.

    Pydantic checks it only when it is read. Defaults are left out of the stored form, so that a new field
    changes no id.
    """

    __slots__ = ()
    __pydantic_config__ = ConfigDict(strict=True, allow_inf_nan=False, populate_by_name=True)

    @classmethod
    def from_json(cls, text: str) -> Self:
        try:
            body: Self = _validator(cls).validate_json(text)
        except ValidationError as error:
            if error.errors()[0]["type"] != "json_invalid":
                raise
            # Pydantic's parser refuses a broken character, which a note may hold.
            body = _validator(cls).validate_json(_LONE_SURROGATE.sub("?", text))
        return body

    def content(self) -> dict[str, Any]:
        content = _serializer(type(self)).to_python(self, mode="json", exclude_defaults=True, by_alias=True)
        return cast("dict[str, Any]", content)

    def to_json(self) -> str:
        """Write the body as JSON text. This takes half the time of dumping `content`."""
        try:
            written: bytes = _serializer(type(self)).to_json(self, exclude_defaults=True, by_alias=True)
        except ValueError:  # it holds a broken character
            return as_json(self.content())
        return written.decode()

    def check(self, record: Record) -> None:
        """Reading the body has already checked each field."""


# Each is built when it is first needed, which keeps it out of start-up.
_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)
_validator: Callable[[type], Any] = cache(lambda body_class: _adapter(body_class).validator)
_serializer: Callable[[type], Any] = cache(lambda body_class: _adapter(body_class).serializer)


B = TypeVar("B", bound=Body)


@dataclass(frozen=True)
class RecordKind(Generic[B]):
    """A kind of record: its stored name, its body, and how checking and syncing treat it."""

    name: str
    body_class: type[B]
    # False for a record that belongs to a whole unit type, and so has no serial.
    of_one_unit: bool = True
    # Whether two standing corrections of one such record are a conflict for a supervisor to settle.
    corrections_conflict: bool = False

    def holds(self, record: Record) -> bool:
        """Tell whether the record is of this kind."""
        return record.kind == self.name

    def body(self, record: Record) -> B:
        """Read the body of a record of this kind."""
        return self.body_class.from_json(record.body)

    def among(self, records: Iterable[Record]) -> list[Record]:
        """Pick out the records of this kind."""
        return [record for record in records if record.kind == self.name]

    def bodies(self, records: Iterable[Record]) -> list[B]:
        """Read the bodies of those records that are of this kind."""
        return [self.body_class.from_json(record.body) for record in records if record.kind == self.name]

    def record(
        self,
        author: Author,
        part_number: str,
        serial: str,
        body: B,
        supersedes: Sequence[str] = (),
        *,
        id_from_content: bool = False,
    ) -> Record:
        """Make a new record of this kind. The caller stores it."""
        return author.record(
            self.name, part_number, serial, body.content(), supersedes, id_from_content=id_from_content
        )


def require(condition: object, fault: str) -> None:
    """Refuse a record, for the reason given, unless the condition holds."""
    if not condition:
        raise InputError(tr(fault))
