"""An acknowledgement says that a supervisor knows of an early warning."""

from datetime import date
from typing import Literal

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody
from oppmaint_core.schema import Frozen

AlarmKind = Literal["build_period", "lot", "trait", "surge", "quick_returns", "rogue"]


class AlarmSubject(Frozen):
    """This identifies an alarm by what it is about, such as one lot of one component."""

    kind: AlarmKind
    # None if it concerns whole units.
    component: str | None = None
    # The name of a trait's column, such as "Site".
    trait: str = ""
    # The trait's value, the lot, or the rogue unit's serial.
    value: str = ""
    # The build period, or the stretch of time in which the returns came.
    first: date | None = None
    last: date | None = None


class Acknowledgement(ValidatedBody):
    subject: AlarmSubject
    note: str = ""
    # True if this takes back the acknowledgement that it supersedes.
    reopened: bool = False


ACKNOWLEDGEMENT = RecordKind("acknowledgement", Acknowledgement, of_one_unit=False)
