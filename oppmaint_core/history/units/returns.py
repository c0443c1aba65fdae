"""A return is one time that a unit came back, with what is known of the cause."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from itertools import groupby

from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.units.account import Account
from oppmaint_core.history.units.lives import Life


class Cause(StrEnum):
    PARTS_FAILED = "parts failed"
    # An assembly was swapped, and nothing says which of its parts had failed.
    ASSEMBLY = "assembly"
    UNKNOWN = "unknown"
    NO_FAULT = "no fault found"
    # The unit came in for maintenance, and not because it had failed.
    PLANNED = "planned"


@dataclass(frozen=True, slots=True)
class Return:
    day: date
    # The unit's days in service until then.
    clock: float
    cause: Cause
    source: Source
    # The fault as it was reported.
    complaint: str = ""
    # The pieces that are known to have failed.
    failed: tuple[str, ...] = ()
    # The swapped assemblies, in each of which one part had failed.
    assemblies: tuple[str, ...] = ()


def returns_of(account: Account, lives: Mapping[str, Sequence[Life]]) -> list[Return]:
    """List a unit's returns, oldest first. Repairs with no running time between them belong to one return."""
    ended = [(piece, life) for piece, each in lives.items() for life in each[:-1]]
    visits = (repair for repair, _ in account.repairs if repair.is_visit)
    found = [
        _return(list(repairs), clock, [(piece, life) for piece, life in ended if life.ended_at == clock])
        for clock, repairs in groupby(visits, key=lambda repair: account.in_service.days_until(repair.moment))
    ]
    clocks = {each.clock for each in found}
    for day in account.removals:
        if (clock := account.in_service.days_until((day, 0))) not in clocks:
            clocks.add(clock)
            found.append(Return(day, clock, Cause.UNKNOWN, Source.SWAP_LIST))
    return sorted(found, key=lambda each: each.clock)


def _return(repairs: Sequence[Repair], clock: float, ended: Sequence[tuple[str, Life]]) -> Return:
    best = next((repair for repair in repairs if repair.source is Source.BENCH), repairs[0])
    holders = {life.left_with for _, life in ended}
    failed = [piece for piece, life in ended if life.ending == "failed"]
    named = tuple(piece for piece in failed if piece not in holders)
    assemblies = tuple(piece for piece in failed if piece in holders)
    cause = Cause.PARTS_FAILED if named else Cause.ASSEMBLY if assemblies else cause_without_parts(best)
    complaint = next((repair.fault for repair in repairs if repair.fault), "")
    return Return(repairs[0].day, clock, cause, best.source, complaint, named, assemblies)


def cause_without_parts(repair: Repair) -> Cause:
    """Give the cause of a visit at which no part of the type is on file as failed."""
    if repair.finding:
        return {"no fault": Cause.NO_FAULT, "planned": Cause.PLANNED}.get(repair.finding, Cause.UNKNOWN)
    if repair.failed or repair.mended or repair.outcome:
        return Cause.UNKNOWN
    if repair.source is Source.BENCH:
        return Cause.NO_FAULT
    return Cause.PLANNED if repair.preventive else Cause.UNKNOWN
