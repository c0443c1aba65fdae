"""The plan that the technician works to, which stands once work may have begun on it.

Until then the plan follows the advice. Afterwards nothing changes it but the technician, so that Record never
offers a part that nobody was told to fit. New advice is shown as a change, to accept or decline.
"""

import uuid
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from pydantic import ValidationError

from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.errors import InputError
from oppmaint_core.history.records.bench_work import WORK_ORDER, IssuedOrder
from oppmaint_core.history.storage.records import Author, Record, standing
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.pieces import describe_pieces, with_mates
from oppmaint_core.workflows.bench.visit import Visit


class AdviceChange(NamedTuple):
    """The working pieces that the advice has come to replace, and to keep, against the plan in hand."""

    add: frozenset[str]
    keep: frozenset[str]


def _by_choice(decision: Decision, pieces: Iterable[str]) -> frozenset[str]:
    """Leave out the failed pieces, and those that go only because they are matched with one."""
    return frozenset(pieces) - with_mates(decision.unit_type, decision.state.failed)


def _advice(decision: Decision) -> frozenset[str]:
    return _by_choice(decision, decision.recommended.replace)


def with_plan(visit: Visit, decision: Decision, replace: Iterable[str]) -> Visit:
    """Give the entries once the technician has chosen to replace these working pieces."""
    own, advice = _by_choice(decision, replace), _advice(decision)
    if own == advice and visit.reserved is None and not (visit.corrects or visit.moves):
        return visit.changed(own_plan=None, advice_taken=None, advice_declined=None)
    taken = advice if own == advice or visit.advice_taken is None else visit.advice_taken
    reserved = None if visit.reserved is None else visit.reserved | own
    return visit.changed(own_plan=own, advice_taken=taken, reserved=reserved)


def issued(visit: Visit, decision: Decision) -> Visit:
    """Give the entries with the chosen plan standing, and its parts set aside for this unit."""
    reserved = decision.fitted - decision.state.out_of_stock
    return with_plan(visit.changed(reserved=reserved), decision, decision.chosen.replace)


def advice_change(visit: Visit, decision: Decision) -> AdviceChange | None:
    """Say what the advice has changed since the plan was made, unless that has been declined."""
    advice, taken = _advice(decision), visit.advice_taken
    if taken is None or advice == visit.advice_declined:
        return None
    chosen = _by_choice(decision, decision.chosen.replace)
    change = AdviceChange(advice - taken - chosen, (taken - advice) & chosen)
    return change if any(change) else None


def with_change_answered(visit: Visit, decision: Decision, *, accept: bool) -> Visit:
    """Accept or decline a change of advice. Whatever else the technician chose stays as it is."""
    change = advice_change(visit, decision)
    if not (accept and change):
        return visit.changed(advice_declined=_advice(decision))
    own = change.add.union(decision.chosen.replace) - change.keep
    return with_plan(visit.changed(advice_taken=_advice(decision)), decision, own)


def follows_earlier_advice(visit: Visit, decision: Decision) -> bool:
    """Tell whether the plan differs from the advice only because it was issued before that changed."""
    if visit.reserved is None or visit.advice_taken is None:
        return False
    earlier = _by_choice(decision, visit.advice_taken)
    return earlier == _by_choice(decision, decision.chosen.replace)


def reversed_choice(decision: Decision, piece: str) -> frozenset[str]:
    """Give the working pieces to replace once the choice for this one, or for its matched set, is reversed.

    Raise InputError if a mark on the bench settles that choice.
    """
    unit_type, state = decision.unit_type, decision.state
    together, chosen = with_mates(unit_type, [piece]), frozenset(decision.chosen.replace)
    refusals = (
        (state.failed, N_("{part} has failed. If you mended it, right-click it on the diagram and say so.")),
        (state.must_replace, N_("{part} must be replaced. Right-click it on the diagram to change that.")),
        (state.out_of_stock, N_("{part} is out of stock. Right-click it on the diagram to change that.")),
    )
    for marked, refusal in refusals:
        if together & marked:
            raise InputError(tr(refusal, part=describe_pieces(unit_type, together & marked)[0]))
    if piece in chosen:
        return chosen - together
    # Choosing a part of an assembly that was to be swapped means repairing that assembly instead.
    return chosen.difference(unit_type.nesting().around(piece)) | together


def not_on_paper(printed: Visit, decision: Decision) -> frozenset[str]:
    """Name the parts to fit that have joined the plan since this work order was printed."""
    return decision.fitted.difference(printed.failed, printed.reserved or (), decision.awaited)


def as_printed(visit: Visit) -> Visit:
    """Tell this printing of the work order from any other."""
    return visit.changed(printing=uuid.uuid4().hex)


def share_order(store: Store, visit: Visit, author: Author, *, cleared: bool = False) -> None:
    """Store a printed work order, so that its barcode opens the same entries on any synced bench."""
    earlier = [record.id for record in WORK_ORDER.among(store.of_unit(visit.part_number, visit.serial))]
    body = IssuedOrder(entries=None if cleared else visit.model_dump(mode="json"))
    store.add([WORK_ORDER.record(author, visit.part_number, visit.serial, body, earlier)])


def shared_order(records: Sequence[Record]) -> Visit | None:
    """Find, among the records of one unit, the entries of the work order that was printed last."""
    orders = sorted(standing(WORK_ORDER.among(records)), key=lambda record: (record.created_at, record.id))
    with suppress(ValidationError):
        if orders and (entries := WORK_ORDER.body(orders[-1]).entries):
            return Visit.model_validate(entries)
    return None
