"""This puts the sides of a conflict into words, to be shown next to each other."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.wording import policy_figures
from oppmaint_core.history.logbook.entries import describe_stay
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.records.stay import STAY
from oppmaint_core.history.storage.records import Record
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.sync.settling import Visits, one_after_the_other
from oppmaint_core.history.types.catalogue import Revision, component_labels
from oppmaint_core.history.units.conflicts import Conflict
from oppmaint_core.model.lifetimes.wear import kind_of, parameters_of
from oppmaint_core.model.unit_type import Component, UnitType

TITLES = {
    "type": "Type changed twice",
    "stay": "Time recorded twice",
    "correction": "Corrected twice",
    "repair": "Imports disagree",
    "job": "Exports disagree",
}
_EXPLANATIONS = {
    "type": "Benches changed this unit type independently. Until this is settled, every bench uses A. "
    "What is not kept stays among the type's earlier revisions.",
    "stay": "Two records claim the same time in service. Until this is settled, ages count only A.",
    "correction": "Benches corrected the same decision independently. Until this is settled, the parts "
    "of both count as replaced, so ages may be too low.",
    "repair": "Imported logs disagree about this repair. Until this is settled, the parts of both count as "
    "replaced, so ages may be wrong.",
    "job": "Two exports of the job log disagree about this job. Until this is settled, ages count only A.",
}
_NOTHING = "—"


class Comparison(NamedTuple):
    explanation: str
    # An aspect, then what each side says of it.
    rows: list[tuple[str, ...]]
    both_possible: bool = False
    # Why "both happened" deserves a second look.
    doubt: str = ""
    # For each side, whether a repair and a decision were recorded with it that could be struck out.
    strikable: tuple[bool, ...] = ()


def compare(store: Store, conflict: Conflict) -> Comparison:
    explanation = _EXPLANATIONS[conflict.kind]
    origins = _rows(map(_origin, conflict.sides))
    if conflict.kind == "type":
        return Comparison(explanation, origins + _type_rows(conflict))
    visits, names = Visits(store, conflict), component_labels(store, conflict.unit.part_number)
    rows = origins + _rows(_visit(visits, side, names) for side in conflict.sides)
    if conflict.kind != "stay":
        return Comparison(explanation, rows)
    pair = one_after_the_other(conflict)
    strikable = tuple(visits.decision_of(side) is not None for side in conflict.sides)
    return Comparison(explanation, rows, bool(pair), _doubt(*pair) if pair else "", strikable)


def _doubt(earlier: Record, later: Record) -> str:
    first, second = STAY.body(earlier), STAY.body(later)
    if second.length <= (gap := (second.end - first.end).days):
        return ""
    return (
        f"The visits are {fmt.count(gap, 'day')} apart, too few for the "
        f"{fmt.count(round(second.length), 'day')} of running that the later one claims."
    )


def _rows(sides: Iterable[dict[str, str]]) -> list[tuple[str, ...]]:
    columns = list(sides)
    aspects = dict.fromkeys(aspect for column in columns for aspect, text in column.items() if text)
    return [(aspect, *(column.get(aspect) or _NOTHING for column in columns)) for aspect in aspects]


def _origin(record: Record) -> dict[str, str]:
    entered = datetime.fromisoformat(record.created_at).astimezone()
    return {"Bench": record.station, "Person": record.person, "Entered": f"{entered:%Y-%m-%d %H:%M}"}


def _visit(visits: Visits, side: Record, names: dict[str, str]) -> dict[str, str]:
    def listed(ids: Iterable[str]) -> str:
        return ", ".join(map(label, ids))

    def label(name: str) -> str:
        component, _, number = name.rpartition("#")
        piece = f"{names[component.casefold()]} #{number}" if component.casefold() in names else name
        return names.get(name.casefold(), piece)

    records = visits.whole(side)
    stays = STAY.bodies([side]) or STAY.bodies(records)
    words = {"Time in service": "; ".join(describe_stay(stay) for stay in stays)}
    for repair in REPAIR.bodies(records):
        words["Job"] = repair.job
        words["Received on" if repair.from_job_log else "Repaired on"] = str(repair.day)
        words["Shipped on"] = str(repair.shipped or "")
        words["Failed"] = listed(repair.failed)
        words["Replaced as well"] = listed(repair.preventive)
        words["Ages entered"] = ", ".join(f"{listed([n])} {fmt.age(d)}" for n, d in repair.ages.items())
    decision = visits.decision_of(side)
    words["Decision"] = decision.number if decision else "none: imported"
    words["Corrected because"] = decision.summary.correction if decision else ""
    return words


def _type_rows(conflict: Conflict) -> list[tuple[str, ...]]:
    rivals = [Revision.of(record) for record in conflict.sides]
    # A component that one side renamed goes under the first side's id.
    ids = Revision.of(conflict.sides[0], conflict.sides[1:]).unit_type.current_ids()
    keys = [{name: ids.get(name.casefold(), name) for name in rival.unit_type.ids} for rival in rivals]
    everywhere = set.intersection(*(set(of_side.values()) for of_side in keys))
    notes = _rows({"Revision": rival.label, "Note": rival.note} for rival in rivals)
    figures = _rows(_type_words(r.unit_type, k, everywhere) for r, k in zip(rivals, keys, strict=True))
    differing = [row for row in figures if len(set(row[1:])) > 1]
    return notes + (differing or [("Differences", *("only in layout or small details" for _ in rivals))])


def _type_words(unit_type: UnitType, keys: dict[str, str], everywhere: set[str]) -> dict[str, str]:
    groups = (f"{group.needed} of {', '.join(group.components)}" for group in unit_type.redundancy)
    words = {
        "Name": unit_type.name,
        "Currency": unit_type.currency,
        "Picture": unit_type.picture,
        "Redundancy": "; ".join(groups),
        **dict(policy_figures(unit_type.policy, unit_type.currency)),
    }
    for component in unit_type.components:
        if (key := keys[component.id]) in everywhere:
            words |= {f"{key}: {aspect}": text for aspect, text in _component_words(component, keys).items()}
        else:
            words[f"Component {component.id}"] = (
                f"{component.label}, price {fmt.plain_number(component.cost)}"
            )
    return words


def _component_words(component: Component, keys: dict[str, str]) -> dict[str, str]:
    figures = ", ".join(f"{name} {value:.6g}" for name, value in parameters_of(component.lifetime).items())
    return {
        "id": component.id,
        "name": component.name,
        "price": fmt.plain_number(component.cost),
        "time to take out": f"{fmt.plain_number(component.disassembly_hours)} h",
        "comes out after": ", ".join(sorted(keys[name] for name in component.remove_first)),
        "lifetime": f"{kind_of(component.lifetime)}, {figures} ({component.lifetime_source})",
        "tracked since": str(component.tracked_since or ""),
    }
