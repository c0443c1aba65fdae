"""A supervisor's mark that a decision has been looked over."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.records.review import REVIEW, ReviewBody
from oppmaint_core.storage.records import Author, Record
from oppmaint_core.storage.store import Store


class Review(NamedTuple):
    reviewer: str
    day: date
    note: str


def day_made(record: Record) -> date:
    """In this PC's time zone."""
    return datetime.fromisoformat(record.created_at).astimezone().date()


def reviews_by_decision(records: Iterable[Record]) -> dict[str, Review]:
    """By the id of the decision's record. If two benches each reviewed one, every bench shows the same."""
    reviews = sorted(REVIEW.among(records), key=lambda r: (r.created_at, r.id))
    bodies = ((record, REVIEW.body(record)) for record in reviews)
    return {body.decision: Review(record.person, day_made(record), body.note) for record, body in bodies}


def check_reviewer(name: str) -> None:
    if not name.strip():
        raise InputError("Give the reviewer's name.")


def mark_reviewed(store: Store, decisions: Iterable[Record], author: Author, note: str = "") -> int:
    """The author is the reviewer. All are marked or none; returns how many."""
    check_reviewer(author.person)
    return store.add(
        REVIEW.record(author, each.part_number, each.serial, ReviewBody(decision=each.id, note=note.strip()))
        for each in decisions
    )
