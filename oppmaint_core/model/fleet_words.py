"""The result of a type's back-test, in the words that the bench, the report and the overview share."""

from oppmaint_core import formatting as fmt
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.model.fleet import ENOUGH_REPAIRS, LEAST_MISS, Cause, RecordCheck, State

_LABELS: dict[State, str] = {
    "checked": N_("Checked: chances fit past returns"),
    "too_little_history": N_("Too little history to check"),
    "does_not_match": N_("Does not match past repairs"),
}
_MISSES = {
    "too_high": N_("Chances look too high: more came back"),
    # A level that has risen since those repairs looks the same, so this promises nothing.
    "too_low": N_("Unconfirmed: fewer came back"),
}
_CAUSES: dict[Cause, str] = {
    "not_learnt": N_("The history on file has not been learnt. Accept it under Unit types, Lifetimes."),
    "no_parts": N_(
        "Most jobs name no part of this type, so the log may have been misread. "
        "Check its part numbers and import it again."
    ),
    "only_returned": N_("Only units that came back are on file. Import the list of all units shipped."),
    "more_returns": N_(
        "More units come back than their ages explain. Look for a bad batch or a change in the workshop."
    ),
    "fewer_returns": N_(
        "Fewer units come back than their ages explain. Check that the latest export is complete."
    ),
    "unsteady": N_("Returns rise and fall too much to be predicted well. Go by the range."),
}


def state_label(check: RecordCheck) -> str:
    """Name the state in a few words, without a full stop. A miss that may yet be luck is named too."""
    if check.state == "too_little_history" and check.miss:
        return tr(_MISSES[check.miss])
    return tr(_LABELS[check.state])


def record_sentence(check: RecordCheck) -> str:
    """Give the plainest evidence: how many recent repairs came back. It is empty if there are none."""
    if not check.repairs:
        return ""
    counts = tr_count(
        "Of {count} recent repair, {came_back} came back within {period}, against {said} predicted.",
        "Of {count} recent repairs, {came_back} came back within {period}, against {said} predicted.",
        check.repairs,
        came_back=fmt.number(check.came_back),
        period=fmt.period(check.days),
        said=fmt.number(check.said),
    )
    if check.known_until is None:
        return counts
    return " ".join((counts, tr("Counted up to {day}.", day=fmt.day(check.known_until))))


def cause_sentence(check: RecordCheck) -> str:
    """Give the likely cause of a mismatch, and what to do. It is empty if there is no mismatch."""
    return tr(_CAUSES[check.cause]) if check.cause else ""


def floor_sentence(check: RecordCheck, floor: float) -> str:
    """Tell the supervisor that repairs put the floor out of reach. It is empty if they do not."""
    if check.reachable_floor is None or check.reachable_floor >= floor:
        return ""
    return tr(
        "Faults from repairs, or from new parts, put a floor of {floor} out of reach. "
        "Most repairs can meet {proposed}.",
        floor=fmt.exact_percent(floor),
        proposed=fmt.percent(check.reachable_floor),
    )


def for_supervisor(check: RecordCheck, floor: float) -> str:
    """Give the state, the counts behind it, and any advice on what to do."""
    why = cause_sentence(check)
    if check.state == "too_little_history" and check.repairs:
        why = tr(
            "The check needs {repairs} that agree with the prediction to within {points} in 100.",
            repairs=fmt.number(ENOUGH_REPAIRS),
            points=fmt.number(100 * LEAST_MISS),
        )
    sentences = record_sentence(check), why, floor_sentence(check, floor)
    return " ".join(filter(None, (f"{state_label(check)}.", *sentences)))
