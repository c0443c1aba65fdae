"""Reviews, in which a second person approves a recorded decision or sends it back."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Literal, NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.review import REVIEW, ReviewBody
from oppmaint_core.history.storage.records import Author, Record, standing
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr

# Release 1 could neither approve nor send back, so its reviews are only "reviewed".
Verdict = Literal["approved", "sent_back", "reviewed"]


class Review(NamedTuple):
    reviewer: str
    day: date
    note: str
    verdict: Verdict

    @property
    def sent_back(self) -> bool:
        return self.verdict == "sent_back"


def day_made(record: Record) -> date:
    """Give the day on which a record was made, in this PC's time zone."""
    return datetime.fromisoformat(record.created_at).astimezone().date()


def reviews_by_decision(records: Iterable[Record]) -> dict[str, Review]:
    """Give the review in force for each decision, by the id of the decision's record.

    If two benches reviewed one decision unaware of each other, sending back outweighs approving.
    """
    found = [(REVIEW.body(record), record) for record in standing(REVIEW.among(records))]
    found.sort(key=lambda pair: (pair[0].sent_back, pair[1].created_at, pair[1].id))
    return {
        body.decision: Review(record.person, day_made(record), body.note, _verdict(body))
        for body, record in found
    }


def _verdict(body: ReviewBody) -> Verdict:
    if "sent_back" not in body.model_fields_set:
        return "reviewed"
    return "sent_back" if body.sent_back else "approved"


def mark_reviewed(
    store: Store, decisions: Sequence[Record], author: Author, note: str = "", *, send_back: bool = False
) -> int:
    """Approve all the decisions, or send them all back, in the author's name. Give how many there were."""
    if not author.person.strip():
        raise InputError(tr("Give the reviewer's name."))
    if send_back and not note.strip():
        raise InputError(tr("Say in the note what the technician has to do."))
    if own := [
        RecordedDecision.of(each).number for each in decisions if _worked_on(store, each, author.person)
    ]:
        raise InputError(
            tr(
                "{name} did the repair in {decisions}. Someone else has to review it.",
                name=author.person,
                decisions=listing(own, 4),
            )
        )
    earlier: dict[str, list[str]] = {}
    for record in store.of_kind(REVIEW.name):
        earlier.setdefault(REVIEW.body(record).decision, []).append(record.id)
    reviews = []
    for each in decisions:
        body = ReviewBody(decision=each.id, note=note.strip(), sent_back=send_back)
        reviews.append(REVIEW.record(author, each.part_number, each.serial, body, earlier.get(each.id, ())))
    return store.add(reviews)


def _worked_on(store: Store, decision: Record, person: str) -> bool:
    """Tell whether the person recorded this decision, or an earlier record of the same repair."""
    seen, waiting = {decision.id}, [decision]
    while waiting:
        record = waiting.pop()
        if _name_key(record.person) == _name_key(person):
            return True
        waiting += DECISION.among(store.get_many(set(record.supersedes) - seen))
        seen.update(record.supersedes)
    return False


def _name_key(name: str) -> list[str]:
    """Reduce a name so that case, accents, punctuation and the order of its words make no difference."""
    letters = (c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
    return sorted(re.findall(r"\w+", "".join(letters))) or [name.strip()]
