"""What the decisions of a period cost and brought.

Everything is counted in visits. Work after a failed final test belongs to the repair before it, so every
count on the page is out of the same number of repairs.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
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
from oppmaint_core.history.decisions.decision_list import DecisionFilter
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.history.decisions.recorded import visits_among
from oppmaint_core.history.decisions.repair_fates import RepairFate, fates_of
from oppmaint_core.history.records.own_notes import NONE_REACHES_FLOOR
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.model.policy import Objective
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.reports.early_returns import early_returns, share_of

Decisions = Sequence[ListedDecision]
# The two objectives count different things, so their savings are never added together.
_SAVING_SPANS: dict[Objective, str] = {"whole_life": N_("Whole life"), "next_failure": N_("Next return")}


def period_summaries(
    store: Store, decisions: Decisions, chosen: DecisionFilter, today: date, progress: Progress = no_progress
) -> list[Document]:
    """Sum up the decisions that `chosen` gave. Sample data, if there is any, gets a summary of its own."""
    counted = [each for each in decisions if each.counts]
    if not counted:
        raise InputError(tr("There is nothing to sum up: corrected and withdrawn decisions do not count."))
    fates = fates_of(store, [each for each in counted if each.summary.repaired], today, progress)
    documents = []
    for sample in (False, True):
        listed = [each for each in decisions if is_sample(each.record.part_number) == sample]
        if not (standing := [each for each in listed if each.counts]):
            continue
        visits = _visits(standing)
        repairs = [visit for visit in visits if visit[-1].summary.repaired]
        work = [each for each in standing if each.summary.repaired]
        blocks = [
            *_scope(listed, repairs, chosen, fates, apart=len(listed) < len(decisions)),
            _key_figures(standing, visits, repairs),
            *_money(work, {visit[-1].record.id for visit in repairs}),
            *early_returns([visit[-1] for visit in repairs], fates, today),
            *_extra_parts(work),
            Signatures([(tr("Prepared by"), ""), (tr("Supervisor"), "")]),
        ]
        days = [each.summary.day for each in standing]
        first, last = chosen.first_day or min(days), chosen.last_day or max(*days, today)
        period = tr("{first} to {last}", first=fmt.day(first), last=fmt.day(last))
        documents.append(Document(tr("Period summary"), blocks, period, [SAMPLE_STAMP] if sample else []))
    return documents


def _visits(decisions: Decisions) -> list[list[ListedDecision]]:
    """Group the decisions by visit, and leave out the visits whose first decision is not among them."""
    by_unit = defaultdict(list)
    for each in decisions:
        by_unit[each.record.part_number, serial_key(each.record.serial)].append(each)
    visits = (visit for of_unit in by_unit.values() for visit in visits_among(of_unit))
    return [visit for visit in visits if not visit[0].summary.details.final_test]


def _scope(
    listed: Decisions,
    repairs: Sequence[Decisions],
    chosen: DecisionFilter,
    fates: Mapping[str, RepairFate],
    *,
    apart: bool,
) -> list[Block]:
    """Say what the figures leave out, and which of the decisions behind them are in doubt."""
    notes = []
    if narrowings := chosen.narrowings():
        notes.append(tr("Only decisions that match: {filters}.", filters=", ".join(narrowings)))
    if struck := sum(not each.counts and each.status != "completed" for each in listed):
        notes.append(
            tr_count(
                "Left out: {count} corrected or withdrawn decision.",
                "Left out: {count} corrected or withdrawn decisions.",
                struck,
            )
        )
    if stale := [each.number for each in listed if each.ages_changed]:
        notes.append(
            tr(
                "Counted as recorded, although their ages have changed: {decisions}.",
                decisions=fmt.listing(stale, 4),
            )
        )
    if redone := [visit[-1].number for visit in repairs if fates[visit[-1].record.id] == "redone"]:
        notes.append(
            tr(
                "Counted, although the unit was worked on again before it ran: {decisions}.",
                decisions=fmt.listing(redone, 4),
            )
        )
    if apart:
        notes.append(tr("Sample data and real data are summed up separately."))
    return [Text("\n".join(notes), "warning")] if notes else []


def _key_figures(decisions: Decisions, visits: Sequence[Decisions], repairs: Sequence[Decisions]) -> Figures:
    def of_repairs(holds: Callable[[Decisions], bool]) -> int:
        return sum(map(holds, repairs))

    always = {
        tr("Advice followed"): of_repairs(lambda visit: not any(each.overridden for each in visit)),
        tr("Below target"): of_repairs(lambda visit: visit[-1].chance_too_low),
        tr("Not reviewed"): of_repairs(lambda visit: any(each.awaits_review for each in visit)),
    }
    if_any = {
        tr("No fault found"): of_repairs(
            lambda visit: all(e.summary.details.outcome == "no_fault" for e in visit)
        ),
        tr("Failed final test"): of_repairs(lambda visit: len(visit) > 1 or visit[0].failed_test),
        tr(NONE_REACHES_FLOOR): of_repairs(
            lambda visit: visit[-1].under_floor and not visit[-1].chance_too_low
        ),
        tr("Sent back"): of_repairs(lambda visit: any(each.sent_back for each in visit)),
    }
    shares = always | {label: count for label, count in if_any.items() if count} if repairs else {}
    others = Counter(visit[-1].outcome_label for visit in visits if not visit[-1].summary.repaired)
    if carried_over := len(decisions) - sum(map(len, visits)):
        others[tr("Further work on earlier repairs")] = carried_over
    figures = [
        (tr("Repairs"), fmt.number(len(repairs))),
        *((label, share_of(count, len(repairs))) for label, count in shares.items()),
        *((label, fmt.number(count)) for label, count in others.items()),
    ]
    return Figures(figures, large=True)


def _money(work: Decisions, repair_ids: set[str]) -> list[Block]:
    """Give a row for each type and objective, and a total wherever several share a currency."""
    grouped = defaultdict[str, defaultdict[tuple[str, str], list[ListedDecision]]](lambda: defaultdict(list))
    for each in work:
        grouped[each.summary.currency][each.record.part_number, each.summary.objective].append(each)
    rows, totals = [], []
    for currency, by_type in sorted(grouped.items()):
        rows += [_money_row(name, group, repair_ids) for (name, _), group in sorted(by_type.items())]
        # Types that name no currency may not have the same one.
        if currency and len(by_type) > 1:
            totals.append(len(rows))
            every = [each for group in by_type.values() for each in group]
            rows.append(_money_row(tr("Total in {currency}", currency=currency), every, repair_ids))
    headers = (
        *(tr("Unit type"), tr("Repairs"), tr("Parts and labour")),
        *(tr("Of which extra"), tr("Expected saving"), tr("Counted over")),
    )
    note = tr(
        "The expected saving is a prediction, against repairing only what failed and after the extra "
        "cost. It is not money already saved."
    )
    blocks: list[Block] = [Heading(tr("Spend and saving")), PrintedTable(headers, rows, range(1, 5), totals)]
    if len({each.summary.objective for each in work}) > 1:
        apart = tr(
            "Some savings count a unit's whole life, and others only its next return. They cannot be added."
        )
        blocks.append(Text(apart, "warning"))
    return [*blocks, Text(note, "note")] if rows else []


def _money_row(name: str, work: Decisions, repair_ids: set[str]) -> list[str]:
    """Sum up decisions that share a currency. Their savings are added only if they share an objective."""
    currency, objective = work[0].summary.currency, work[0].summary.objective
    addable = all(each.summary.objective == objective for each in work)
    spend = sum(each.spend for each in work)
    needed = sum(each.summary.corrective.cost.now for each in work)
    return [
        name,
        fmt.number(sum(each.record.id in repair_ids for each in work)),
        fmt.money(spend, currency),
        fmt.money(spend - needed, currency),
        wording.saving_text(objective, sum(map(_saving_reported, work)), currency) if addable else "–",
        tr(_SAVING_SPANS[objective]) if addable else "",
    ]


def _saving_reported(listed: ListedDecision) -> float:
    """Give the saving as the decision's report has it, so that the reports add up to the summary."""
    plans = listed.summary
    if plans.objective != "whole_life":
        return listed.benefit
    rounding = wording.Rounding.for_plans(plans.corrective, plans.recommended, plans.done)
    return rounding.saving(plans.done, plans.corrective)


def _extra_parts(work: Decisions) -> list[Block]:
    used = Counter(
        (each.record.part_number, each.names.component(piece))
        for each in work
        for piece in each.summary.done.replace
    )
    ranked = sorted(used.items(), key=lambda item: (item[0][0], -item[1], item[0][1]))
    rows = [(*part, fmt.number(count)) for part, count in ranked]
    table = PrintedTable((tr("Unit type"), tr("Component"), tr("Quantity")), rows, numeric=[2])
    return [Heading(tr("Parts replaced beyond what failed")), table] if rows else []
