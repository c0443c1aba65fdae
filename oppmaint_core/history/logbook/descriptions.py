"""This words what single records say, and the life of one part."""

from collections.abc import Collection, Mapping
from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.history.records.decision import Summary
from oppmaint_core.history.records.details import OUTCOME_LABELS, FinalTest, with_unit
from oppmaint_core.history.records.own_notes import shown_note
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.types.part_names import PartNames
from oppmaint_core.history.units.lives import Life
from oppmaint_core.history.units.returns import Cause, cause_without_parts
from oppmaint_core.i18n import N_, tr, tr_count, tr_in

_WITHOUT_PARTS = {
    Cause.UNKNOWN: N_("Cause unknown"),
    Cause.NO_FAULT: N_("No fault found"),
    Cause.PLANNED: N_("Planned visit"),
}


def _labelled(texts: Mapping[str, str]) -> list[str]:
    return [
        tr_in("a record and its details", "{name}: {details}", name=name, details=text)
        for name, text in texts.items()
        if text
    ]


def describe_sale(sale: Sale) -> str:
    return ". ".join([tr("First shipped or started up"), *_labelled(sale.traits)])


def describe_stay(stay: Stay) -> str:
    """Word a time in service, with its dates and its length."""
    start = fmt.day(stay.start)
    if stay.end == date.max:
        return tr("In service from {start}, with no removal", start=start)
    end = fmt.day(stay.end)
    days = fmt.whole_days(stay.length)
    days = tr("about {days}", days=days) if stay.estimated else days
    if stay.days is not None:
        return tr("Ran {days} between {start} and {end}", days=days, start=start, end=end)
    if stay.open:
        return tr("{start} to {end} and still in service ({days})", start=start, end=end, days=days)
    return tr("{start} to {end} ({days})", start=start, end=end, days=days)


def describe_test(test: FinalTest) -> str:
    if test.passed:
        result = tr("Passed, tested by {tester}", tester=test.tester)
    else:
        result = tr("Failed, tested by {tester}", tester=test.tester)
    return ". ".join([result, *_labelled({each.name: with_unit(each.value, each) for each in test.readings})])


def describe_repair(
    repair: Repair, summary: Summary | None, names: PartNames, around_failures: Collection[str] = ()
) -> str:
    """Word a repair: how it ended, the work, and then its particulars.

    `around_failures` are the assemblies that held a failed part, so that swapping one was no precaution.
    """
    swapped = [name for name in repair.preventive if name in around_failures]
    preventive = [name for name in repair.preventive if name not in around_failures]
    test = summary.details.test if summary else None
    used = (f"{names.piece(name)} ({fmt.age(days)})" for name, days in repair.used_ages.items())
    work = {
        tr("Parts used") if repair.causes_assumed else tr_in("parts", "Failed"): ", ".join(
            names.phrases(repair.failed)
        ),
        tr_in("parts", "Mended"): ", ".join(names.phrases(repair.mended)),
        tr("Swapped whole"): ", ".join(names.phrases(swapped)),
        tr_in("parts", "Preventive"): ", ".join(names.phrases(preventive)),
        tr("Used part fitted"): ", ".join(used),
        tr("Ages given"): tr_count("{count} part", "{count} parts", len(repair.ages)) if repair.ages else "",
    }
    particulars = {
        tr("Final test"): describe_test(test) if test else "",
        tr("Differs from the advice"): shown_note(summary.reason) if summary and summary.overridden else "",
        tr("Released under the floor"): shown_note(summary.details.floor_reason) if summary else "",
        tr("Moved from"): summary.details.moved_from if summary else "",
        tr("Job"): repair.job,
        tr("Fault"): repair.fault,
        tr("Shipped"): fmt.day(repair.shipped) if repair.shipped else "",
        tr("Part numbers"): ", ".join(
            f"{names.piece(name)} {text}" for name, text in repair.part_numbers.items()
        ),
        tr("Lots"): ", ".join(f"{names.piece(name)} {lot}" for name, lot in repair.lots.items()),
        tr("Notes"): repair.notes,
    }
    return ". ".join([*filter(None, [_ending(repair)]), *_labelled(work), *_labelled(particulars)])


def _ending(repair: Repair) -> str:
    if repair.outcome:
        return tr(OUTCOME_LABELS[repair.outcome])
    if repair.source is Source.JOB_LOG and not repair.shipped:
        return tr("Not shipped")
    if repair.failed or repair.mended or not repair.is_visit:
        return ""
    return tr(_WITHOUT_PARTS[cause_without_parts(repair)])


def describe_life(life: Life) -> str:
    """Word how one part came into the unit, and what became of it."""
    age = tr("unknown") if life.age is None else fmt.whole_days(life.age)
    until = fmt.day(life.until) if life.until else ""
    if life.ending == "failed":
        ending = tr("Failed on {day}", day=until)
    elif life.left_with:
        ending = tr("Came out with its assembly on {day}", day=until)
    else:
        ending = tr("Replaced while working on {day}", day=until) if until else tr("Still fitted")
    facts = {tr("Age"): age, tr("Part number"): life.part_number, tr("Lot"): life.lot}
    sentences = [life.source() or tr("Fitted before the records begin"), ending, *_labelled(facts)]
    if life.before_log:
        sentences.append(tr("It may have been replaced before the job log begins"))
    if life.position_assumed or life.maybe_older or life.maybe_younger:
        sentences.append(
            tr("The log does not say which of the identical pieces was replaced; the oldest was assumed")
        )
    return ". ".join(sentences) + "."
