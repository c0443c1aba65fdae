"""This puts the sides of a conflict into words, to be shown next to each other."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.logbook.descriptions import describe_stay
from oppmaint_core.history.records.cancellation import Cancellation
from oppmaint_core.history.records.circulation import Swap
from oppmaint_core.history.records.imports import IMPORT
from oppmaint_core.history.records.listing import FACT_KINDS, fact_of
from oppmaint_core.history.records.own_notes import shown_note
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.storage.records import Record
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.sync.settling import BenchVisits, one_after_the_other, stay_as_counted
from oppmaint_core.history.types.catalogue import Revision, component_labels
from oppmaint_core.history.units.conflicts import Conflict
from oppmaint_core.i18n import N_, tr, tr_in
from oppmaint_core.model.lifetimes.wear import kind_of, parameters_of
from oppmaint_core.model.policy_words import policy_rows
from oppmaint_core.model.unit_type import Component, UnitType

# Pass a title to `tr` when it is shown.
TITLES = {
    "type": N_("Type changed twice"),
    "stay": N_("Time recorded twice"),
    "correction": N_("Corrected twice"),
    "repair": N_("Imports disagree"),
    "job": N_("Exports disagree"),
}
_EXPLANATIONS = {
    "type": N_(
        "Benches changed this unit type independently. Until this is settled, every bench uses A. "
        "What is not kept stays among the type's earlier revisions."
    ),
    "stay": N_("Two records claim the same time in service. Until this is settled, ages count only A."),
    "correction": N_(
        "Benches corrected the same decision independently. Until this is settled, the parts "
        "of both count as replaced, so ages may be too low."
    ),
    "repair": N_(
        "Imported logs disagree about this repair. Until this is settled, the parts of both count as "
        "replaced, so ages may be wrong."
    ),
    "job": N_(
        "Two exports of the same day disagree. Until this is settled, or a newer export is imported, "
        "ages count only A."
    ),
}
_NOTHING = "—"


class ConflictSides(NamedTuple):
    explanation: str
    # An aspect, then what each side says of it.
    rows: list[tuple[str, ...]]
    both_possible: bool = False
    # Why "both happened" deserves a second look.
    doubt: str = ""
    # For each side, whether a repair and a decision were recorded with it that could be struck out.
    strikable: tuple[bool, ...] = ()


def compare(store: Store, conflict: Conflict) -> ConflictSides:
    explanation = tr(_EXPLANATIONS[conflict.kind])
    origins = _rows(map(_origin, conflict.sides))
    if conflict.kind == "type":
        return ConflictSides(explanation, origins + _type_rows(conflict))
    visits = BenchVisits(store, conflict)
    names = component_labels(store, conflict.unit.part_number)
    rows = origins + _rows(_visit(store, visits, side, names) for side in conflict.sides)
    if conflict.kind != "stay":
        return ConflictSides(explanation, rows)
    pair = one_after_the_other(conflict)
    strikable = tuple(visits.decision_of(side) is not None for side in conflict.sides)
    return ConflictSides(explanation, rows, bool(pair), _doubt(*pair) if pair else "", strikable)


def _doubt(earlier: Record, later: Record) -> str:
    first, second = STAY.body(earlier), STAY.body(later)
    if second.length <= (gap := (second.end - first.end).days):
        return ""
    return tr(
        "The visits are {gap} apart, too little for the {run} of running that the later one claims.",
        gap=fmt.days(gap),
        run=fmt.whole_days(second.length),
    )


def _rows(sides: Iterable[dict[str, str]]) -> list[tuple[str, ...]]:
    columns = list(sides)
    aspects = dict.fromkeys(aspect for column in columns for aspect, text in column.items() if text)
    return [(aspect, *(column.get(aspect) or _NOTHING for column in columns)) for aspect in aspects]


def _origin(record: Record) -> dict[str, str]:
    entered = datetime.fromisoformat(record.created_at).astimezone()
    when = f"{fmt.day(entered.date())} {entered:%H:%M}"
    return {tr("Bench"): record.station, tr("Person"): record.person, tr("Entered"): when}


def _visit(store: Store, visits: BenchVisits, side: Record, names: dict[str, str]) -> dict[str, str]:
    if IMPORT.holds(side):
        return {tr("Entry"): tr("Not in {files}", files=fmt.listing(IMPORT.body(side).files))}

    def listed(ids: Iterable[str]) -> str:
        return ", ".join(map(label, ids))

    def label(name: str) -> str:
        component, _, number = name.rpartition("#")
        piece = f"{names[component.casefold()]} #{number}" if component.casefold() in names else name
        return names.get(name.casefold(), piece)

    facts = [(fact_of(record), record) for record in visits.whole(side) if record.kind in FACT_KINDS]
    stays = [record for fact, record in facts if isinstance(fact, Stay)]
    described = (describe_stay(stay_as_counted(store, each)) for each in ([side] if side in stays else stays))
    words = {tr("Time in service"): "; ".join(described)}
    for fact, _ in facts:
        if isinstance(fact, Repair):
            words |= {
                tr("Job"): fact.job,
                tr("Received on") if fact.source is Source.JOB_LOG else tr("Repaired on"): fmt.day(fact.day),
                tr("Shipped on"): fmt.day(fact.shipped) if fact.shipped else "",
                tr_in("parts", "Failed"): listed(fact.failed),
                tr("Replaced as well"): listed(fact.preventive),
                tr("Ages entered"): ", ".join(f"{label(name)} {fmt.age(d)}" for name, d in fact.ages.items()),
            }
        elif isinstance(fact, Cancellation):
            words[tr("Entry")] = tr("The job is cancelled")
        elif isinstance(fact, Sale):
            words |= {tr("First shipped on"): fmt.day(fact.day), **fact.traits}
        elif not isinstance(fact, Stay):
            installed = isinstance(fact, Swap) and fact.installed
            words[tr("Installed on") if installed else tr("Removed on")] = fmt.day(fact.day)
    if decision := visits.decision_of(side):
        words |= {
            tr("Decision"): decision.number,
            tr("Corrected because"): shown_note(decision.summary.correction),
        }
    return words


def _type_rows(conflict: Conflict) -> list[tuple[str, ...]]:
    rivals = [Revision.of(record) for record in conflict.sides]
    # A component that one side renamed goes under the first side's id.
    ids = Revision.of(conflict.sides[0], conflict.sides[1:]).unit_type.current_ids()
    keys = [{name: ids.get(name.casefold(), name) for name in rival.unit_type.ids} for rival in rivals]
    everywhere = set.intersection(*(set(of_side.values()) for of_side in keys))
    notes = _rows({tr("Revision"): rival.label, tr("Note"): rival.note} for rival in rivals)
    figures = _rows(_type_words(r.unit_type, k, everywhere) for r, k in zip(rivals, keys, strict=True))
    differing = [row for row in figures if len(set(row[1:])) > 1]
    return notes + (
        differing or [(tr("Differences"), *(tr("only in layout or small details") for _ in rivals))]
    )


def _type_words(unit_type: UnitType, keys: dict[str, str], everywhere: set[str]) -> dict[str, str]:
    groups = (
        tr("{needed} of {parts}", needed=group.needed, parts=", ".join(group.components))
        for group in unit_type.redundancy
    )
    words = {
        tr("Name"): unit_type.name,
        tr("Currency"): unit_type.currency,
        tr("Picture"): unit_type.picture,
        tr("Redundancy"): "; ".join(groups),
        **dict(policy_rows(unit_type.policy, unit_type.currency)),
    }
    for component in unit_type.components:
        if (key := keys[component.id]) in everywhere:
            words |= {f"{key}: {aspect}": text for aspect, text in _component_words(component, keys).items()}
        else:
            price = fmt.plain_number(component.cost)
            words[tr("Component {id}", id=component.id)] = tr(
                "{name}, price {price}", name=component.label, price=price
            )
    return words


def _component_words(component: Component, keys: dict[str, str]) -> dict[str, str]:
    figures = ", ".join(f"{name} {value:.6g}" for name, value in parameters_of(component.lifetime).items())
    return {
        tr_in("of a component", "id"): component.id,
        tr_in("of a component", "name"): component.name,
        tr_in("of a component", "price"): fmt.plain_number(component.cost),
        tr_in("of a component", "time to take out"): fmt.hours(component.disassembly_hours),
        tr_in("of a component", "comes out after"): ", ".join(
            sorted(keys[name] for name in component.remove_first)
        ),
        tr_in(
            "of a component", "lifetime"
        ): f"{kind_of(component.lifetime)}, {figures} ({component.lifetime_source})",
        tr_in("of a component", "tracked since"): fmt.day(component.tracked_since)
        if component.tracked_since
        else "",
        tr_in("of a component", "inside"): keys.get(component.inside or "", ""),
    }
