"""This reads a job's status, which is a word such as "Cancelled" or a row of codes such as "TECO CNF"."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from oppmaint_core.history.importing.reading.jobs.texts import action_in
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
_CLAUSE_BREAK = re.compile(r"[,;\n]|\s[-–]\s")
_PHRASE_BREAK = re.compile(r"[:()]")
_LONGEST_CODE = 4


def read_status(text: str, *further: str) -> Status:
    """Read a status, with the cells that add to it. Those may be prose, in which no word is a code."""
    said = {meaning for cell in (text, *further) for meaning in _statuses_in(cell)}
    labels = text.split("/")
    if all(len(label.split()) == 1 for label in labels):  # as in "Cancelled/Duplicate"
        said |= {meaning_in("status", label) for label in labels}
    codes = {meaning_in("status_code", code) for code in text.split()}
    # Among other words, a code may still say whether the job is open. It must not call the job off.
    said |= codes if _is_a_row_of_codes(text) else codes & {"open", "done"}
    if any(meaning_in("status", cell) == "cancelled_alone" for cell in (text, *further)):
        said.add("cancelled")
    return Status(
        "scrapped" if "scrapped" in said else "returned" if "returned" in said else "",
        is_open="open" in said and said.isdisjoint(("done", "closed")),
        is_done="done" in said,
        is_cancelled="cancelled" in said,
        is_flagged_for_deletion="deleted" in said,
        says_no_fault=any(has_phrase("no_fault", cell) for cell in (text, *further)),
    )


def outcome_of(status: Status, work: str, *, has_end: bool) -> UnrepairedOutcome:
    """Give a job's outcome, by its status or else its work. "Not repaired" may only mean "not yet"."""
    # Only the work's first clause counts, since a later one may be about a part.
    outcome = status.outcome or (read_status("", _CLAUSE_BREAK.split(work)[0]).outcome if work else "")
    is_over = has_end or (status.outcome and not status.is_open)
    return outcome if is_over or outcome != "returned" else ""


def _is_a_row_of_codes(text: str) -> bool:
    """Tell "CLSD DLFL" from prose such as "New DLT fan"."""
    is_uniform = text.isupper() or text.islower() or text.istitle()
    return is_uniform and all(len(word.strip(",;")) <= _LONGEST_CODE for word in text.split())


def _statuses_in(cell: str) -> Iterator[str]:
    """Read a cell's clauses. After one that is no status, only an outcome counts, and none after work.

    So "Quote declined - scrapped" scraps the unit, but "Fan replaced, scrapped" and "Warranty - void" say
    nothing of the job.
    """
    yield meaning_in("status", cell)
    is_prose = False
    for clause in _CLAUSE_BREAK.split(cell):
        meanings = set(_opening_statuses(clause)) - {""}
        yield from meanings & {"scrapped", "returned"} if is_prose else meanings
        if not meanings and action_in(clause) in ("replaced", "mended"):
            return
        is_prose = is_prose or not (meanings or clause.strip().isdigit())


def _opening_statuses(text: str) -> Iterator[str]:
    """Read phrases while they are statuses, as in "Closed (scrapped)" but not "Old part: scrap"."""
    yield meaning_in("status", text)
    for phrase in filter(str.strip, _PHRASE_BREAK.split(text)):
        meanings = [
            meaning_in("status", each) or meaning_in("status_code", each) for each in phrase.split("/")
        ]
        if not all(meanings) and not phrase.strip().isdigit():
            return
        yield from meanings
