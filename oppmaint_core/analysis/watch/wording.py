"""An alarm in words, and as a chart."""

from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.watch.alarm import MOST_BARS, QUICK_DAYS, Alarm
from oppmaint_core.formats.document import BarChart
from oppmaint_core.i18n import tr, tr_count

_CHART_HEIGHT = 90
_SERIALS_NAMED = 4
_LONGEST_CATEGORY = 10


def title(alarm: Alarm) -> str:
    """Name the alarm in a few words, for a list."""
    subject = alarm.subject
    name = {
        "build_period": tr("Build period"),
        "trait": f"{subject.trait} {subject.value}",
        "lot": tr("Lot {value}", value=subject.value),
        # Translators: a sudden rise in failures. It has nothing to do with voltage.
        "surge": tr("Sudden rise"),
        "quick_returns": tr("Quick returns"),
        "rogue": tr("Rogue unit {serial}", serial=subject.value),
    }[subject.kind]
    return f"{name} · {alarm.part}" if alarm.part else name


def finding(alarm: Alarm) -> str:
    """Say what was found, with the counts that show it."""
    subject, words = alarm.subject, _words(alarm)
    whole = subject.component is None
    match subject.kind:
        case "build_period" if whole:
            return tr(
                "Units new between {first} and {last} came back {observed} times, "
                "where their ages explain {expected}.",
                **words,
            )
        case "build_period" if alarm.spares:
            observed, expected = alarm.spares
            return tr(
                "{part} failed {observed} times in units new between {first} and {last}, where their ages "
                "explain {expected}. Spares fitted since {first} failed {spares} times, "
                "against {spares_expected}.",
                spares=fmt.number(observed),
                spares_expected=fmt.number(expected, int(expected < 10)),
                **words,
            )
        case "build_period":
            return tr(
                "{part} failed {observed} times in units new between {first} and {last}, "
                "where their ages explain {expected}.",
                **words,
            )
        case "trait" if whole:
            # Translators: {trait} is a column of the user's file, such as Site, and {value} a cell of it.
            return tr(
                "Units with {trait} “{value}” came back {observed} times, "
                "where their ages explain {expected}.",
                **words,
            )
        case "trait":
            return tr(
                "{part} failed {observed} times in units with {trait} “{value}”, "
                "where their ages explain {expected}.",
                **words,
            )
        case "lot":
            return tr(
                "{part} of lot {value} failed {observed} times, where their ages explain {expected}.", **words
            )
        case "surge" if whole:
            return tr(
                "Units came back {observed} times since {first}, where their ages explain {expected}.",
                **words,
            )
        case "surge":
            return tr(
                "{part} failed {observed} times since {first}, where their ages explain {expected}.", **words
            )
        case "quick_returns":
            return tr(
                "{observed} repairs since {first} came back within {period}, "
                "where the usual number is {expected}.",
                **words,
            )
        case "rogue" if alarm.no_fault:
            return tr_count(
                "Unit {value} came back {observed} times between {first} and {last}, "
                "once with no failed part.",
                "Unit {value} came back {observed} times between {first} and {last}, "
                "{count} of them with no failed part.",
                alarm.no_fault,
                **words,
            )
        case "rogue":
            return tr("Unit {value} came back {observed} times between {first} and {last}.", **words)


def next_step(alarm: Alarm) -> str:
    """Say what a supervisor might do about it."""
    match alarm.subject.kind:
        case "build_period" if alarm.spares:
            return tr("Ask what changed in this part's supply then. The spares in stock may be as bad.")
        case "build_period" if alarm.may_go_on:
            return tr("Ask what changed in production or supply then. Nothing shows yet that it has ended.")
        case "build_period":
            return tr("Ask what changed in production then, and check these units when they come in.")
        case "trait":
            return tr("Look for what sets these units apart, such as heat, dust, load or design.")
        case "lot":
            return tr("Hold back what is left of this lot, and tell the supplier.")
        case "surge":
            return tr("Ask what changed then: a supplier, the software, the use, or how jobs are booked.")
        case "quick_returns":
            return tr("Ask what changed in the workshop then: parts, methods or the final test.")
        case "rogue":
            return tr("Test it at length, look at the system it comes from, or take it out of use.")


def units_concerned(alarm: Alarm) -> str:
    serials = fmt.listing(
        alarm.came_back + tuple(sorted({*alarm.serials} - {*alarm.came_back})), _SERIALS_NAMED
    )
    return tr_count(
        "{count} unit: {serials}", "{count} units: {serials}", len(alarm.serials), serials=serials
    )


def for_the_bench(alarm: Alarm) -> str:
    """Tell a technician what the alarm means for a unit that it concerns."""
    subject, words = alarm.subject, _words(alarm)
    match subject.kind:
        case "build_period" if subject.component:
            return tr("In units built when this one was, the original {part} fails unusually often.", **words)
        case "build_period":
            return tr("Units built when this one was come back unusually often.")
        case "trait" if subject.component:
            return tr("{part} fails unusually often in units with {trait} “{value}”, like this one.", **words)
        case "trait":
            return tr("Units with {trait} “{value}”, like this one, come back unusually often.", **words)
        case "lot":
            return tr("This unit was given {part} of lot {value}, which fails unusually often.", **words)
        case "surge" if subject.component:
            return tr("{part} has been failing unusually often since {first}.", **words)
        case "surge":
            return tr("These units have been coming back unusually often since {first}.", **words)
        case "quick_returns":
            return tr("Repairs since {first}, like this unit's, come back soon unusually often.", **words)
        case "rogue":
            return tr("This unit keeps coming back: {observed} times since {first}.", **words)


def chart(alarm: Alarm) -> BarChart:
    subject, bars = alarm.subject, alarm.bars[-MOST_BARS:]
    names = _short_names([bar.name for bar in bars])
    categories = [_month(bar.day) if bar.day else name for bar, name in zip(bars, names, strict=True)]
    observed = [bar.observed for bar in bars]
    if subject.kind == "rogue":
        return BarChart(
            tr("Came back in"), tr("Days it had run"), categories, [("", observed)], _CHART_HEIGHT
        )
    across = {
        "build_period": tr("New from"),
        "trait": subject.trait,
        "lot": tr("Lot"),
        "surge": tr("Period from"),
        "quick_returns": tr("Repaired from"),
    }
    series = [(tr("Came back"), observed), (tr("Expected"), [bar.expected for bar in bars])]
    return BarChart(across[subject.kind], tr("Returns"), categories, series, _CHART_HEIGHT)


def _words(alarm: Alarm) -> dict[str, str]:
    subject = alarm.subject
    return {
        "part": alarm.part,
        "trait": subject.trait,
        "value": subject.value,
        "first": fmt.day(subject.first) if subject.first else "",
        "last": fmt.day(subject.last) if subject.last else "",
        "observed": fmt.number(alarm.observed),
        "expected": fmt.number(alarm.expected, int(alarm.expected < 10)),
        "period": fmt.period(QUICK_DAYS),
    }


def _month(day: date) -> str:
    # Translators: a month under a bar of a chart, as short as it can be. The year has two digits.
    return tr("{month}/{year}", month=f"{day.month:02}", year=f"{day.year % 100:02}")


def _short_names(names: list[str]) -> list[str]:
    """Shorten the bars' names so that they still differ. The last word has a line of its own."""
    starts = [" ".join(map(_shortened, name.rsplit(" ", 1))) for name in names]
    ends = [_shortened(name[::-1])[::-1] for name in names]
    return next((short for short in (starts, ends) if len(set(short)) == len(set(names))), names)


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_CATEGORY else f"{name[: _LONGEST_CATEGORY - 1]}…"
