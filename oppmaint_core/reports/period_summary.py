"""What the decisions of a period cost and brought."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.history.decision_list import DecisionFilter, ListedDecision
from oppmaint_core.history.returns import Outcome, outcomes
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.reports.document import (
    SAMPLE_STAMP,
    Block,
    Document,
    Figures,
    Heading,
    PrintedTable,
    Signatures,
    Text,
)
from oppmaint_core.samples import is_sample
from oppmaint_core.storage.records import serial_key
from oppmaint_core.storage.store import Store

Decisions = Sequence[ListedDecision]

_COMPARED: dict[Outcome, str] = {
    "early": "Came back failed within the floor period",
    "lasted": "Ran the whole floor period",
    "unseen": "No failure on file, but the records do not show that it ran the whole period",
}
_LEFT_OUT: dict[Outcome, str] = {
    "recent": "Too recent to judge",
    "recent_early": "Too recent to judge, but already back failed",
    "redone": "Recorded again before it ran, or its repair record was withdrawn",
}
_RULE = (
    "The rule: a unit came back early if it failed within its floor period, counted in time in service. "
    "A repair is compared once that period has passed on the calendar since the unit was installed again "
    "(or since the repair, if no installation is on file), whether or not it has come back. Counting only "
    "units that came back would overstate the failures. The prediction adds up the chance of failing that "
    "each compared decision stated for the work done."
)


def period_summaries(
    store: Store, decisions: Decisions, chosen: DecisionFilter, today: date, progress: Progress = no_progress
) -> list[Document]:
    """Of the decisions that `chosen` gave: one summary of real data and one of sample data, if any."""
    counted = [each for each in decisions if each.counts]
    if not counted:
        raise InputError("There is nothing to sum up: corrected and withdrawn decisions do not count.")
    fates = outcomes(store, counted, today, progress)
    documents = []
    for sample in (False, True):
        listed = [each for each in decisions if is_sample(each.record.part_number) == sample]
        if standing := [each for each in listed if each.counts]:
            blocks = [
                *_scope(listed, chosen, fates, apart=len(listed) < len(decisions)),
                _key_figures(standing),
                *_money(standing),
                *_early_returns(standing, fates, today),
                *_preventive_parts(standing),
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
    if struck := sum(not each.counts for each in listed):
        notes.append(f"Left out: {fmt.count(struck, 'corrected or withdrawn decision')}.")
    if redone := [each.number for each in listed if fates.get(each.record.id) == "redone"]:
        notes.append(f"Counted, but possibly recorded twice or in error: {fmt.listing(redone, 4)}.")
    if apart:
        notes.append("Sample data and real data are summed up separately.")
    return [Text(" ".join(notes), "warning")] if notes else []


def _preventive_count(decisions: Decisions) -> int:
    return sum(len(each.summary.done.replace) for each in decisions)


def _key_figures(decisions: Decisions) -> Figures:
    units = {(each.record.part_number, serial_key(each.record.serial)) for each in decisions}
    followed, total = sum(not each.overridden for each in decisions), len(decisions)
    counts = (
        ("Repairs", total),
        ("Different units", len(units)),
        ("Preventive parts", _preventive_count(decisions)),
        ("Under the floor", sum(each.under_floor for each in decisions)),
        ("Not yet reviewed", sum(each.awaits_review for each in decisions)),
    )
    items = [(label, fmt.number(value)) for label, value in counts]
    share = fmt.chance(followed / total)
    items.insert(3, ("Advice followed", f"{fmt.number(followed)} of {fmt.number(total)} ({share})"))
    return Figures(items, 3, large=True)


def _money(decisions: Decisions) -> list[Block]:
    """A row for each type, and a total for each currency that several share."""
    grouped = defaultdict[str, defaultdict[str, list[ListedDecision]]](lambda: defaultdict(list))
    for each in decisions:
        grouped[each.summary.currency][each.record.part_number].append(each)
    rows, totals = [], []
    for currency, by_type in sorted(grouped.items()):
        rows += [_money_row(name, group, currency) for name, group in sorted(by_type.items())]
        # Types that name no currency may not have the same one.
        if currency and len(by_type) > 1:
            totals.append(len(rows))
            rows.append(
                _money_row(f"Total in {currency}", [d for g in by_type.values() for d in g], currency)
            )
    headers = ("Unit type", "Repairs", "Preventive parts", "Spend", "Of which preventive", "Expected benefit")
    note = (
        "Spend is parts and labour at the prices of each decision; its preventive share is what repairing "
        "only the failed parts would not have cost. The expected benefit is the model's forecast for the "
        "work done, after that cost, and is not money already saved. Currencies are never added together."
    )
    return [
        Heading("Spend and benefit"),
        PrintedTable(headers, rows, range(1, 6), totals),
        Text(note, "note"),
    ]


def _money_row(name: str, decisions: Decisions, currency: str) -> list[str]:
    spend, benefit = sum(each.spend for each in decisions), sum(each.benefit for each in decisions)
    needed = sum(
        each.summary.corrective.cost.parts + each.summary.corrective.cost.labour for each in decisions
    )
    counts = fmt.number(len(decisions)), fmt.number(_preventive_count(decisions))
    return [name, *counts, *(fmt.money(amount, currency) for amount in (spend, spend - needed, benefit))]


def likely_range(chances: Sequence[float]) -> tuple[int, int]:
    """The central 95 % of the number of independent events that have these chances."""
    mean = sum(chances)
    odds = np.zeros(int(mean + 8 * mean**0.5) + 12)  # larger counts are too unlikely to matter
    odds[0] = 1
    for chance in chances:
        odds[1:] = odds[1:] * (1 - chance) + odds[:-1] * chance
        odds[0] *= 1 - chance
    low, high = np.searchsorted(odds.cumsum(), (0.025, 0.975))
    return int(low), int(high)


def _early_returns(decisions: Decisions, fates: Mapping[str, Outcome], today: date) -> list[Block]:
    tally = Counter(fates[each.record.id] for each in decisions)
    compared = [each.summary for each in decisions if fates[each.record.id] in _COMPARED]
    blocks: list[Block] = [
        Heading("Early returns against the prediction", f"as the records stand on {today}")
    ]
    if compared:
        chances = [1 - summary.done.reliability for summary in compared]
        low, high = likely_range(chances)
        figures = (
            ("Repairs compared", fmt.number(len(compared))),
            ("Came back early", fmt.number(tally["early"])),
            ("Predicted", fmt.number(sum(chances), 1)),
            ("Chance alone gives (95 %)", f"{fmt.number(low)} to {fmt.number(high)}"),
        )
        without = fmt.number(sum(1 - summary.corrective.reliability for summary in compared), 1)
        blocks += [
            Figures(figures, large=True),
            Text(f"Predicted, had only what failed been repaired: {without}."),
        ]
    else:
        blocks.append(Text("No repair can be compared yet."))
    rows = [(text, "yes", fmt.number(tally[key])) for key, text in _COMPARED.items()]
    rows += [(text, "no", fmt.number(tally[key])) for key, text in _LEFT_OUT.items() if tally[key]]
    blocks.append(PrintedTable(("What became of the unit", "Compared", "Repairs"), rows, numeric=[2]))
    if tally["unseen"]:
        doubt = (
            f"Taken to have lasted, without proof: {fmt.count(tally['unseen'], 'repair')}. Units that lay "
            "on a shelf, or failed and were not sent back, make the result look better than it is."
        )
        blocks.append(Text(doubt, "warning"))
    return [*blocks, Text(_RULE, "note")]


def _preventive_parts(decisions: Decisions) -> list[Block]:
    used = Counter(
        (each.record.part_number, name)
        for each in decisions
        for name in each.labels(each.summary.done.replace)
    )
    ranked = sorted(used.items(), key=lambda item: (item[0][0], -item[1], item[0][1]))
    rows = [(*part, fmt.number(count)) for part, count in ranked]
    table = PrintedTable(("Unit type", "Component", "Replaced"), rows, numeric=[2])
    return [Heading("Working parts replaced"), table] if rows else []
