"""This reads a job's status, which is a word such as "Cancelled" or a row of codes such as "TECO CNF"."""

import re
from typing import NamedTuple

from oppmaint_core.history.importing.reading.vocabulary import has_phrase, meaning_in
from oppmaint_core.history.records.repair import UnrepairedOutcome


class Status(NamedTuple):
    outcome: UnrepairedOutcome = ""
    is_open: bool = False
    is_done: bool = False
    is_cancelled: bool = False
    is_flagged_for_deletion: bool = False
    says_no_fault: bool = False

    def never_took_place(self, *, has_end: bool) -> bool:
        """Tell whether the job was called off. An ERP flags finished orders for deletion too."""
        return self.is_cancelled or (self.is_flagged_for_deletion and not (self.is_done and has_end))


NO_STATUS = Status()
_PHRASE_BREAK = re.compile(r"[,;:/()\n]|\s[-–]\s")


def read_status(text: str) -> Status:
    """Read a status, which may join several, as "Closed - scrapped" does."""
    said = {meaning_in("status", phrase) for phrase in (text, *_PHRASE_BREAK.split(text))}
    said |= {meaning_in("status_code", code) for code in text.split()}
    return Status(
        "scrapped" if "scrapped" in said else "returned" if "returned" in said else "",
        is_open="open" in said and "done" not in said,
        is_done="done" in said,
        is_cancelled="cancelled" in said,
        is_flagged_for_deletion="deleted" in said,
        says_no_fault=has_phrase("no_fault", text),
    )


def outcome_of_work(text: str) -> UnrepairedOutcome:
    """Read the work done on a job. Only its first phrase counts, since a later one may be about a part."""
    return read_status(_PHRASE_BREAK.split(text, maxsplit=1)[0]).outcome
