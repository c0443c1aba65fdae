"""A rogue unit keeps coming back quickly, or with no fault to be found.

In a large fleet some units do so by chance. So the gaps between one unit's returns are measured by the
fleet's own hazard after a repair (the Nelson-Aalen estimate), and a chain of successive returns counts only
if it is improbable even after allowing for differences between units (a gamma frailty).
"""

from collections.abc import Iterator
from datetime import date

import numpy as np

from oppmaint_core.analysis.watch.alarm import QUICK_DAYS, Alarm, Bar
from oppmaint_core.analysis.watch.exposure import Exposure
from oppmaint_core.analysis.watch.log_rank import RiskSets
from oppmaint_core.analysis.watch.significance import chance_of_count, extra_variance, is_significant
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.history.records.acknowledgement import AlarmSubject

# A chain needs this many returns that were quick or had no fault.
_FEWEST_SUSPICIOUS = 3
_LONGEST_CHAIN = 10
# Chains of different lengths overlap so much that they count as this many comparisons.
_COMPARISONS_A_RETURN = 2
# A cap on the frailty's variance. A few rogues would otherwise inflate it enough to hide themselves.
_MOST_UNIT_VARIANCE = 1.0


def rogue_alarms(exposure: Exposure) -> list[Alarm]:
    """List the units with such a chain that ended within the last year, the most striking first."""
    runs = exposure.runs
    chains = sorted([*_chains(exposure, runs.returned), *_chains(exposure, runs.no_fault)])
    by_unit = {int(runs.unit[first]): (first, last, usual) for _, first, last, usual in reversed(chains)}
    order = dict.fromkeys(int(runs.unit[first]) for _, first, _, _ in chains)
    return [_alarm(exposure, *by_unit[unit]) for unit in order]


def _chains(exposure: Exposure, events: Flags) -> Iterator[tuple[float, int, int, float]]:
    """Yield each significant chain's p-value, first and last run, and expected events after the first."""
    runs, ones = exposure.runs, np.ones(len(events))
    expected = RiskSets(
        runs.after_repair.astype(np.intp), 0 * ones, runs.days, events * ones, ones
    ).expected()
    by_unit = (np.bincount(runs.unit, each).astype(float) for each in (events, expected))
    variance = min(extra_variance(*by_unit), _MOST_UNIT_VARIANCE)
    ends, hazard = np.flatnonzero(events), np.cumsum(expected)
    recent = runs.last_day > exposure.last_day - DAYS_PER_YEAR
    comparisons = _COMPARISONS_A_RETURN * int(recent[ends].sum())
    suspicious = runs.no_fault | (runs.returned & runs.after_repair & (runs.days <= QUICK_DAYS))
    suspicious_so_far = np.cumsum(suspicious)
    for further in range(_FEWEST_SUSPICIOUS - 1, _LONGEST_CHAIN):
        first, last = ends[:-further], ends[further:]
        enough = suspicious_so_far[last] - suspicious_so_far[first] + suspicious[first] >= _FEWEST_SUSPICIOUS
        chosen = (runs.unit[first] == runs.unit[last]) & recent[last] & enough
        first, last = first[chosen], last[chosen]
        usual: Floats = hazard[last] - hazard[first]
        chances = chance_of_count(np.array(further), usual, variance)
        for chain in zip(chances.tolist(), first.tolist(), last.tolist(), usual.tolist(), strict=True):
            if is_significant("rogue", chain[0], comparisons):
                yield chain


def _alarm(exposure: Exposure, first: int, last: int, usual: float) -> Alarm:
    chain = exposure.runs.where(np.arange(first, last + 1))
    returns, serial = chain.where(chain.returned), exposure.serials[chain.unit[0]]
    days = [date.fromordinal(int(day)) for day in returns.last_day]
    return Alarm(
        subject=AlarmSubject(kind="rogue", value=serial, first=days[0], last=days[-1]),
        observed=len(days),
        expected=1 + usual,
        no_fault=int(returns.no_fault.sum()),
        serials=(serial,),
        came_back=(serial,),
        # Its chart shows how long the unit ran before each further return.
        bars=tuple(
            Bar("", day, ran, 0) for day, ran in zip(days[1:], returns.days[1:].tolist(), strict=True)
        ),
    )
