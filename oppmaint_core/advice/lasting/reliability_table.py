"""The chance of lasting under many plans at once, from hazards that are tabulated once at fixed times.

For pieces in series the unit's hazard is linear in a plan's flags, so a whole population of plans takes one
matrix product and one exponential. Gates, redundancy groups and pieces of unknown order each add a term.
"""

from collections.abc import Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from oppmaint_core.advice.lasting.k_out_of_n import at_least
from oppmaint_core.advice.lasting.risks import Risks
from oppmaint_core.arrays import Flags, Floats, Indices

_LARGEST_TABULATED = 8
_BITS = 1 << np.arange(_LARGEST_TABULATED)


class UnorderedSet(NamedTuple):
    """Holds working pieces that may have each other's ages, and so do not fail independently."""

    rows: Indices
    # By the number of them that are kept, and by time: their joint hazard less the sum of their own.
    extra_hazard: Floats


class ReliabilityTable:
    """Holds each piece's hazard, kept and renewed, by piece and time.

    Methods take flags by plan and piece, and give figures by plan and time. For many units at once, `kept`,
    the plans and the results have one more axis in front, and `new` may have.
    """

    def __init__(
        self,
        risks: Risks,
        times: Floats,
        kept: Floats,
        new: Floats,
        *,
        after_swap: Mapping[int, Floats] | None = None,
        unordered: Sequence[UnorderedSet] = (),
    ) -> None:
        """`after_swap` gives the pieces' hazards once an assembly is swapped, where they are not `new`."""
        self.structure = structure = risks.structure
        self.kept, self.new = kept, new
        # Members of redundancy groups are tabulated by their chances of working, kept and renewed.
        grouped = ~structure.in_series
        self._member_rows = grouped.cumsum() - 1
        self._members = tuple(np.exp(-each[..., grouped, :]) for each in (kept, new))
        self.unordered, self._after_swap = unordered, after_swap or {}
        self.repair_fault = risks.repair_hazard(0, times)
        # What each piece that comes out adds to the hazard. It is None if that is nothing.
        self.piece_fault = risks.fleet.piece_fault.hazard_by(times) if risks.pieces_cause_faults else None

        # The hazard that ordering each part takes from the series, less that of handling it if it is no gate.
        self.relief = kept - new
        self.relief[..., ~structure.in_series, :] = 0
        for row, inside in zip(structure.assemblies.tolist(), structure.holds, strict=True):
            inside_in_series = (inside & structure.in_series).astype(float)
            self.relief[..., row, :] += inside_in_series @ (kept - self._after_swap.get(row, new))
        if self.piece_fault is not None:
            self.relief -= ~structure.gates[:, None] * self.piece_fault
        self._untouched: Floats = structure.in_series.astype(float) @ kept + self.repair_fault

    def only(self, units: Indices) -> Self:
        """Keep these of many units."""

        def of_units(table: Floats) -> Floats:
            return table[units] if table.ndim == 3 else table

        some = copy(self)
        some.kept, some.new, some.relief = map(of_units, (self.kept, self.new, self.relief))
        some._members, some._untouched = tuple(map(of_units, self._members)), self._untouched[units]
        return some

    def member_chances(self, rows: Indices) -> tuple[Floats, Floats]:
        """Give the chances that these members of redundancy groups work, if kept and if renewed."""
        kept, new = (each[..., self._member_rows[rows], :] for each in self._members)
        return kept, new

    def reliability(self, plans: Flags) -> Floats:
        """Give the chance that the unit has not come back with a fault."""
        structure = self.structure
        ordered, renewed = structure.ordered(plans), structure.renewed(plans)
        exponent = ordered.astype(float) @ self.relief
        exponent -= self._untouched[..., None, :]
        if self.piece_fault is not None:
            exponent -= structure.gates_opened(ordered).sum(axis=-1, keepdims=True) * self.piece_fault
        for rows, extra_hazard in self.unordered:
            exponent -= extra_hazard[(~renewed[:, rows]).sum(axis=1)]
        result: Floats = np.exp(np.minimum(exponent, 0, out=exponent), out=exponent)
        for number, (rows, needed) in enumerate(structure.groups):
            if plans.ndim == 2 and len(plans) > 2 and number in self._by_pattern:
                result *= self._by_pattern[number][renewed[:, rows] @ _BITS[: len(rows)]]
            else:
                result *= at_least(needed, self.chances(plans, rows))
        return result

    def chances(self, plans: Flags, rows: Indices) -> Floats:
        """Give the chance that each of these members of a group still works, along a new first axis."""
        structure = self.structure
        kept, new = (each[..., None, :, :] for each in self.member_chances(rows))
        result = np.moveaxis(np.where(structure.renewed(plans)[..., rows, None], new, kept), -2, 0)
        for row, inside in zip(structure.assemblies.tolist(), structure.holds, strict=True):
            if row in self._after_swap and inside[rows].any():
                swapped = inside[rows, None] & structure.ordered(plans)[:, row]
                result = np.where(swapped[..., None], np.exp(-self._after_swap[row][rows, None]), result)
        return np.ascontiguousarray(result)

    @cached_property
    def _by_pattern(self) -> dict[int, Floats]:
        """Tabulate each small group's reliability under every choice of its members."""
        return {
            number: at_least(needed, self.chances(_every_choice(self.structure.size, rows), rows))
            for number, (rows, needed) in enumerate(self.structure.groups)
            if len(rows) <= _LARGEST_TABULATED and not self._after_swap
        }

    def series_reliability(self, plans: Flags, among: Flags) -> Floats:
        """Give the chance that one unit's pieces `among` all work. Groups and repair faults are left out.

        An assembly goes with its contents, and a set of unknown order must lie wholly within `among` or not.
        """
        structure, series = self.structure, among & self.structure.in_series
        ordered, renewed = structure.ordered(plans), structure.renewed(plans)
        hazard = (ordered & series) @ self.new + (~renewed & series) @ self.kept
        for row, inside in zip(structure.assemblies.tolist(), structure.holds, strict=True):
            if ordered[:, row].any():
                hazard += ordered[:, row, None] * ((inside & series) @ self._after_swap.get(row, self.new))
        for rows, extra_hazard in self.unordered:
            if among[rows].all():
                hazard += extra_hazard[(~renewed[:, rows]).sum(axis=1)]
        return np.asarray(np.exp(-np.maximum(hazard, 0)))

    def no_repair_fault(self, plans: Flags) -> Floats:
        """Give the chance that the repair itself has caused no fault."""
        if self.piece_fault is None:
            return np.exp(-self.repair_fault)
        pieces_out = self.structure.taken_out(plans).sum(axis=-1, keepdims=True)
        return np.asarray(np.exp(-self.repair_fault - pieces_out * self.piece_fault))

    def best_case(self) -> Floats:
        """Give, for each time, a reliability of one unit that no plan exceeds."""
        least = np.minimum.reduce([self.kept, self.new, *self._after_swap.values()])
        hazard = least[self.structure.in_series].sum(axis=0)
        hazard += sum(extra_hazard.min(axis=0) for _, extra_hazard in self.unordered)
        result: Floats = np.exp(-np.maximum(hazard, 0))
        for rows, needed in self.structure.groups:
            result *= at_least(needed, np.exp(-least[rows]))
        return result


def _every_choice(size: int, rows: Indices) -> Flags:
    """Give every plan that replaces some of `rows`. Bit i of its number is its choice for rows[i]."""
    plans = np.zeros((2 ** len(rows), size), dtype=bool)
    plans[:, rows] = (np.arange(len(plans))[:, None] >> np.arange(len(rows))) & 1
    return plans
