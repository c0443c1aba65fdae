"""What the decisions of a period cost and brought."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.document import (
    SAMPLE_STAMP,
    Block,
    Document,
    Figures,
    Heading,
    PrintedTable,
    Signatures,
    Text,
)
from oppmaint_core.history.decisions.decision_list import DecisionFilter, ListedDecision
from oppmaint_core.history.decisions.returns import Outcome, outcomes
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.history.storage.store import Store
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.reports.early_returns import early_returns
from oppmaint_core.workflows.reports.savings import SAVING_SPANS, saving_amount

Decisions = Sequence[ListedDecision]


def period_summaries(
    store: Store, decisions: Decisions, chosen: DecisionFilter, today: date, progress: Progress = no_progress
) -> list[Document]:
    """Sum up the decisions that `chosen` gave. Sample data, if there is any, gets a summary of its own."""
    counted = [each for each in decisions if each.counts]
    if not counted:
        raise InputError("There is nothing to sum up: corrected and withdrawn decisions do not count.")
    fates = outcomes(store, [each for each in counted if each.summary.repaired], today, progress)
    documents = []
    for sample in (False, True):
        listed = [each for each in decisions if is_sample(each.record.part_number) == sample]
        if standing := [each for each in listed if each.counts]:
            repairs = [each for each in standing if each.summary.repaired]
            blocks = [
                *_scope(listed, chosen, fates, apart=len(listed) < len(decisions)),
                _key_figures(standing),
                *_money(repairs),
                *early_returns(repairs, fates, today),
                *_preventive_parts(repairs),
                Signatures([("Prepared by", ""), ("Supervisor", "")]),
            ]
            days = [each.summary.day for each in standing]
            period = f"{chosen.first_day or min(days)} to {chosen.last_day or max(*days, today)}"
            documents.append(Document("Period summary", blocks, period, [SAMPLE_STAMP] if sample else []))
    return documents


def _scope(
    listed: Decisions, chosen: DecisionFilter, fates: Mapping[str, Outcome], *, apart: bool
) -> list[Block]:
    notes = []
    if narrowings := chosen.narrowings():
        notes.append(f"Only decisions that match: {', '.join(narrowings)}.")
    if struck := sum(not each.counts and each.status != "Completed" for each in listed):
        notes.append(f"Left out: {fmt.count(struck, 'corrected or withdrawn decision')}.")
    if stale := [each.number for each in listed if each.ages_changed]:
        notes.append(f"Counted as recorded, although their ages have changed since: {fmt.listing(stale, 4)}.")
    final_tests = {(_unit(each), each.summary.step) for each in listed if each.summary.details.final_test}
    redone = [
        each.number
        for each in listed
        if fates.get(each.record.id) == "redone" and (_unit(each), each.summary.step + 1) not in final_tests
    ]
    if redone:
        notes.append(f"Counted, but possibly recorded twice or in error: {fmt.listing(redone, 4)}.")
    if apart:
        notes.append("Sample data and real data are summed up separately.")
    return [Text("\n".join(notes), "warning")] if notes else []


def _unit(decision: ListedDecision) -> tuple[str, str]:
    return decision.record.part_number, serial_key(decision.record.serial)


def _repair_count(repairs: Decisions) -> int:
    """Further work after a final test belongs to the repair before it."""
    return sum(not each.summary.details.final_test for each in repairs)


def _preventive_count(repairs: Decisions) -> int:
    return sum(len(each.summary.done.replace) for each in repairs)


def _key_figures(decisions: Decisions) -> Figures:
    repairs = [each for each in decisions if each.summary.repaired]
    followed, total = sum(not each.overridden for each in repairs), len(repairs)
    share = f"{fmt.number(followed)} of {fmt.number(total)}" if total else "–"
    always = {
        "Repairs": fmt.number(_repair_count(repairs)),
        "Different units": fmt.number(len(set(map(_unit, decisions)))),
        "Preventive parts": fmt.number(_preventive_count(repairs)),
        "Advice followed": share,
        "Under the floor": fmt.number(sum(each.under_floor for each in repairs)),
        "Not yet reviewed": fmt.number(sum(each.awaits_review for each in decisions)),
    }
    if_any = Counter(each.outcome for each in decisions if not each.summary.repaired)
    if_any["Failed again at final test"] = total - _repair_count(repairs)
    if_any["Sent back"] = sum(each.sent_back for each in decisions)
    others = [(label, fmt.number(amount)) for label, amount in if_any.items() if amount]
    return Figures([*always.items(), *others], 4 if len(others) % 3 else 3, large=True)


def _money(repairs: Decisions) -> list[Block]:
    """Give a row for each type, and a total wherever several share both a currency and an objective."""
    grouped = defaultdict[tuple[str, str], defaultdict[str, list[ListedDecision]]](lambda: defaultdict(list))
    for each in repairs:
        grouped[each.summary.currency, each.summary.objective][each.record.part_number].append(each)
    rows, totals = [], []
    for (currency, _), by_type in sorted(grouped.items()):
        rows += [_money_row(name, group) for name, group in sorted(by_type.items())]
        # Types that name no currency may not have the same one.
        if currency and len(by_type) > 1:
            totals.append(len(rows))
            rows.append(_money_row(f"Total in {currency}", [d for group in by_type.values() for d in group]))
    headers = (
        "Unit type",
        "Repairs",
        "Preventive parts",
        "Spend",
        "Of which preventive",
        "Expected saving",
        "Counted to",
    )
    note = (
        "Spend is parts and labour at the prices of each decision; its preventive share is what repairing "
        "only the failed parts would not have cost. The expected saving is the model's forecast for the "
        "work done, after that cost, and is not money already saved. Currencies are never added together."
    )
    blocks: list[Block] = [Heading("Spend and saving"), PrintedTable(headers, rows, range(1, 6), totals)]
    if len({objective for _, objective in grouped}) > 1:
        apart = (
            "Some savings count a unit's whole life, and others only its next return. They cannot be added."
        )
        blocks.append(Text(apart, "warning"))
    return [*blocks, Text(note, "note")] if rows else []


def _money_row(name: str, repairs: Decisions) -> list[str]:
    """Sum up repairs that share a currency and an objective."""
    currency, objective = repairs[0].summary.currency, repairs[0].summary.objective
    spend, needed = (
        sum(each.spend for each in repairs),
        sum(each.summary.corrective.cost.now for each in repairs),
    )
    return [
        name,
        fmt.number(_repair_count(repairs)),
        fmt.number(_preventive_count(repairs)),
        fmt.money(spend, currency),
        fmt.money(spend - needed, currency),
        saving_amount(objective, sum(each.benefit for each in repairs), currency),
        SAVING_SPANS[objective],
    ]


def _preventive_parts(repairs: Decisions) -> list[Block]:
    used = Counter(
        (each.record.part_number, each.names.component(piece))
        for each in repairs
        for piece in each.summary.done.replace
    )
    ranked = sorted(used.items(), key=lambda item: (item[0][0], -item[1], item[0][1]))
    rows = [(*part, fmt.number(count)) for part, count in ranked]
    table = PrintedTable(("Unit type", "Component", "Pieces replaced"), rows, numeric=[2])
    return [Heading("Working parts replaced"), table] if rows else []
