"""A conflict is settled by adding records: a copy of the side that is kept, and a withdrawal of the other.

Without the copy, two benches that each withdrew the other's side would have neither once they had synced. Ids
come from content, so two benches that settle a conflict alike make the same records.
"""

from collections.abc import Sequence
from dataclasses import replace

from oppmaint_core.errors import InputError
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.listing import CHOICE, FACT_KINDS, PLAIN_KINDS, ExportChoice, fact_of
from oppmaint_core.history.records.own_notes import BOTH_KEPT, REVISION_KEPT
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.records.withdrawal import CONFLICT_SETTLED, WITHDRAWAL, Withdrawal
from oppmaint_core.history.storage.records import Author, Record, standing
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import Revision, save_revision
from oppmaint_core.history.units.conflicts import Conflict, conflicts_of
from oppmaint_core.history.units.facts import facts_of
from oppmaint_core.history.units.time_in_service import merged
from oppmaint_core.i18n import tr


class BenchVisits:
    """This knows the bench visit to which each standing record of one unit belongs."""

    def __init__(self, store: Store, conflict: Conflict) -> None:
        self._current = standing(store.of_unit(*conflict.unit))
        self._decisions = [RecordedDecision.of(r) for r in DECISION.among(self._current)]

    def decision_of(self, record: Record) -> RecordedDecision | None:
        """Give the decision that a record was stored with, or None for an imported record."""
        return next((d for d in self._decisions if record.id in (d.record.id, *d.summary.fact_ids)), None)

    def facts_of(self, decision: RecordedDecision) -> list[Record]:
        return [record for record in self._current if record.id in decision.summary.fact_ids]

    def whole(self, record: Record) -> list[Record]:
        """Give the record with the rest of its visit."""
        decision = self.decision_of(record)
        return [decision.record, *self.facts_of(decision)] if decision else [record]

    def reissue(
        self, old: Record, stay: Stay | None, replaces: Sequence[str], author: Author, reason: str
    ) -> list[Record]:
        """Record the visit of `old` again, as a correction. A `stay` takes the place of `old`."""
        decision = self.decision_of(old)
        facts = []
        for fact in self.facts_of(decision) if decision else [old]:
            # A stay goes on replacing all that it replaced, so that a rival settlement is recognised.
            content, replaced = fact.content(), (fact.id, *fact.supersedes)
            if stay and fact == old:
                content, replaced = stay.content(), tuple(replaces)
            facts.append(_reissued(fact, author, content, replaced))
        if not decision:
            return facts
        update = {"correction": reason, "fact_ids": tuple(fact.id for fact in facts)}
        summary = decision.summary.model_copy(update=update).model_dump(mode="json")
        return [*facts, _reissued(decision.record, author, summary, [r.id for r in self.whole(old)])]


def _reissued(old: Record, author: Author, content: dict[str, object], replaced: Sequence[str]) -> Record:
    """Make a record of the same kind and unit as `old`, with this content."""
    # It stays the work of its technician and bench; the withdrawal names who settled it.
    maker = Author(old.station, old.person, author.time)
    kind = PLAIN_KINDS[type(fact_of(old))].name if old.kind in FACT_KINDS else old.kind  # no export lists it
    return maker.record(kind, old.part_number, old.serial, content, [*{*replaced}], id_from_content=True)


def _withdrawal(struck: Sequence[Record], author: Author) -> Record:
    unit = (struck[0].part_number, struck[0].serial)
    ids = [record.id for record in struck]
    return WITHDRAWAL.record(author, *unit, Withdrawal(reason=CONFLICT_SETTLED), ids, id_from_content=True)


def _check_open(store: Store, conflict: Conflict) -> None:
    if conflict not in conflicts_of(store, *conflict.unit):
        raise InputError(tr("This conflict was settled or changed meanwhile, so nothing was recorded."))


def keep_one(store: Store, conflict: Conflict, side: int, author: Author, *, strike: bool = False) -> None:
    """Keep one side. With `strike`, the repair and decision of the other stay are withdrawn too."""
    _check_open(store, conflict)
    kept = conflict.sides[side]
    others = [record for record in conflict.sides if record != kept]
    if conflict.kind == "type":
        revision = Revision.of(kept, others)
        save_revision(
            store,
            revision.unit_type,
            author,
            REVISION_KEPT.format(name=revision.label),
            settle=True,
        )
        return
    visits = BenchVisits(store, conflict)
    (rival,) = others
    if conflict.kind == "job" and not all(map(REPAIR.holds, conflict.sides)):
        store.add([_choice(store, kept, rival, author)])
        return
    reason = tr("Conflict settled: one of two records was kept")
    if conflict.kind != "stay":
        new = visits.reissue(kept, None, (), author, reason)
        struck = visits.whole(rival)
    else:
        stay = _as_one(*(stay_as_counted(store, record) for record in (kept, rival)))
        new = visits.reissue(
            kept, stay, (kept.id, rival.id, *kept.supersedes, *rival.supersedes), author, reason
        )
        struck = visits.whole(rival) if strike else [rival]
    store.add([*new, _withdrawal(struck, author)])


def _choice(store: Store, kept: Record, other: Record, author: Author) -> Record:
    """Choose between two exports. The facts stay as they are, so a newer export can still change them."""
    sides = [record.id if record.kind in FACT_KINDS else "" for record in (kept, other)]
    fact = kept if sides[0] else other
    choices = CHOICE.among(standing(store.of_unit(fact.part_number, fact.serial)))
    earlier = [record.id for record in choices if set(CHOICE.body(record).content().values()) == set(sides)]
    choice = ExportChoice(kept=sides[0], other=sides[1])
    return CHOICE.record(author, fact.part_number, fact.serial, choice, earlier, id_from_content=True)


def stay_as_counted(store: Store, record: Record) -> Stay:
    """Read a stay. An open one that a log lists has the end that its export gives it."""
    stays = facts_of(store.of_unit(record.part_number, record.serial)).stays
    return next((stay for stay, other in stays if other.id == record.id), None) or STAY.body(record)


def _as_one(kept: Stay, rival: Stay) -> Stay:
    """Merge two reports of one stay. Where they differ, the kept one's length counts."""
    stay = merged(kept, rival)
    if kept.days is not None and not rival.open:
        # The running time came before both repairs, whichever way the rival was given.
        end, step = min((kept.end, kept.step), (rival.end, rival.step))
        start, start_step = min(kept.span[0], (rival.start, rival.start_step))
        stay = replace(stay, start=start, start_step=start_step, end=end, step=step)
    watched = [day for day in (kept.watched_from, rival.watched_from) if day]
    return replace(stay, watched_from=max(watched, default=None))


def one_after_the_other(conflict: Conflict) -> tuple[Record, Record] | None:
    """Give the earlier and the later stay, if benches recorded them as days run, on different days."""
    if conflict.kind != "stay":
        return None
    earlier, later = sorted(conflict.sides, key=lambda record: STAY.body(record).end)
    first, second = STAY.body(earlier), STAY.body(later)
    undated = first.days is not None and second.days is not None
    from_benches = first.is_from_bench and second.is_from_bench
    return (earlier, later) if undated and from_benches and first.end < second.end else None


def keep_both(store: Store, conflict: Conflict, author: Author) -> None:
    """Settle a conflict by counting both stays, as when the second bench had not heard of the first visit."""
    _check_open(store, conflict)
    if not (pair := one_after_the_other(conflict)):
        raise InputError(tr("These two cannot both have happened. Keep one of them."))
    visits = BenchVisits(store, conflict)
    first, second = (STAY.body(record) for record in pair)
    stays = first, replace(second, start=first.end, start_step=first.step)
    new = [
        record
        for old, stay in zip(pair, stays, strict=True)
        for record in visits.reissue(old, stay, [old.id], author, BOTH_KEPT)
    ]
    store.add([*new, _withdrawal(pair, author)])
