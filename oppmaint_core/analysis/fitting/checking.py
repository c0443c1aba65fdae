"""Did it come true? The window and the commands start here, and find each result in words too."""

import math
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Any, NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.fitting.backtest import Backtest, Tally, Trial, Verdict, backtest
from oppmaint_core.analysis.fitting.evidence import read_timelines
from oppmaint_core.analysis.fitting.matured import COMPARED_YEARS, Comparison, Returns, compare_repairs
from oppmaint_core.history.storage.store import Store
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress, part_of

HEADERS = ("Returns of", "Predicted", "Chance allows", "Came back", "Finding")
_FINDINGS: dict[Verdict, str] = {
    "holds": "As predicted",
    "optimistic": "More came back",
    "pessimistic": "Fewer came back",
}
_GROUP_NAMES = {2: ("Lower", "Higher"), 3: ("Low", "Middle", "High"), 4: ("Lowest", "Low", "High", "Highest")}
# More units than this would sharpen no verdict, and all of them are held in memory.
_MOST_UNITS, _FEWEST_UNITS, _MOST_PIECES = 5000, 300, 400_000
_NO_BACKTEST = (
    "There is nothing to check yet. "
    "It takes at least two months of imported history, with dates and known ages."
)


class Line(NamedTuple):
    """One row of the back-test's table."""

    name: str
    tally: Tally

    def cells(self) -> tuple[str, ...]:
        tally = self.tally
        allowed = f"{fmt.number(tally.low)} to {fmt.number(tally.high)}"
        predicted = fmt.number(tally.predicted, 1 if tally.predicted < 10 else 0)
        return self.name, predicted, allowed, fmt.number(tally.actual), _FINDINGS[tally.verdict]


class Point(NamedTuple):
    """A row as the chart shows it: in returns for each 100 units that run the floor's period."""

    name: str
    predicted: float
    actual: float
    low: float
    high: float


@dataclass(frozen=True)
class Check:
    unit_type: UnitType
    backtest: Backtest | None
    repairs: Comparison
    # One unit in this many was read.
    sampled: int
    units: int

    @property
    def verdict(self) -> Verdict:
        return self.backtest.in_use.verdict if self.backtest else "too_few"

    @property
    def _period(self) -> str:
        return fmt.period(self.unit_type.policy.min_reliability_days)

    def headline(self) -> str:
        """Say plainly how the lifetimes in use fared."""
        return _finding(self.backtest.in_use) if self.backtest else _NO_BACKTEST

    def with_learning(self) -> str:
        """Say how learnt lifetimes would have fared. It is empty when they are the ones in use."""
        if not self.backtest or not (trial := self.backtest.if_learnt) or trial.verdict == "too_few":
            return ""
        fared = "would have held" if trial.verdict == "holds" else "would have missed too"
        if trial.verdict != "holds" and self.verdict == "holds":
            fared = "would have missed"
        return f"Learnt lifetimes {fared}, with {fmt.number(trial.total.predicted)} predicted."

    def method(self) -> str:
        if not self.backtest:
            return ""
        how = "Lifetimes that are not learnt were taken as they stand. " if self.backtest.if_learnt else ""
        sample = f" One unit in {self.sampled} was read." if self.sampled > 1 else ""
        return (
            "Each period was predicted from what was known before it, for the time that the units "
            f"really ran. {how}Only returns with a failure count.{sample}"
        )

    def lines(self, *, with_periods: bool = True) -> list[Line]:
        """List all units, then each risk group, then each period."""
        if not self.backtest:
            return []
        trial = self.backtest.in_use
        names = _GROUP_NAMES.get(len(trial.groups), ())
        lines = [
            Line("All units", trial.total),
            *(Line(f"{n} risk", g) for n, g in zip(names, trial.groups, strict=True)),
        ]
        periods = (f"{fmt.period((end - known_on).days)} to {end}" for known_on, end in self.backtest.periods)
        return lines + (list(map(Line, periods, trial.periods)) if with_periods else [])

    @property
    def rate_label(self) -> str:
        return f"per 100 units in {self._period}"

    def points(self) -> list[Point]:
        """Give all units, then each risk group."""
        points = []
        for name, tally in self.lines(with_periods=False):
            scale = 100 * self.unit_type.policy.min_reliability_days / tally.days_run
            points.append(
                Point(name, *(scale * n for n in (tally.predicted, tally.actual, tally.low, tally.high)))
            )
        return points

    def repairs_finding(self) -> str:
        """Compare the returns after recorded repairs with those after the corrective repairs before."""
        recorded, corrective, waiting, _ = self.repairs
        before = f"Of the corrective repairs before, {_came_back(corrective)}" if corrective.repairs else ""
        if not recorded.repairs:
            pending = f" ({fmt.number(waiting)} waiting)" if waiting else ""
            none = f"No repair recorded on the bench has had {self._period} in service yet{pending}."
            return f"{none} {before} came back within {self._period}." if before else none
        now = f"Of the repairs recorded on the bench, {_came_back(recorded)} came back within {self._period}."
        if (difference := self.repairs.difference()) is None:
            return f"{now} No earlier corrective repair is on file to compare them with."
        low, high = (round(100 * limit) for limit in difference)
        if difference.high < 0:
            change = f"That is {-high} to {-low} fewer in 100 now"
        elif difference.low > 0:
            change = f"That is {low} to {high} more in 100 now"
        else:
            change = f"That shows no clear change yet: between {-low} fewer and {high} more in 100"
        return f"{now} {before} did. {change}, 9 times in 10."

    def repairs_caveats(self) -> list[str]:
        if not self.repairs.recorded.repairs:
            return []
        caveats = [
            f"This is no controlled trial. The corrective repairs are those of the {COMPARED_YEARS} years "
            "before; since then the units have aged, and parts, staff or customers may have changed."
        ]
        if unseen := self.repairs.unseen:
            caveats.append(
                f"For {fmt.count(unseen, 'recorded repair')}, only the lack of a return says that the unit "
                "lasted. If it lay on a shelf or went elsewhere, the result looks better than it is."
            )
        if waiting := self.repairs.waiting:
            caveats.append(f"Left out as too recent, even if already back: {fmt.count(waiting, 'repair')}.")
        return caveats

    def summary(self) -> dict[str, Any]:
        """Give what `oppmaint-cli backtest --json` prints."""
        recorded, corrective, waiting, unseen = self.repairs
        repairs = {
            "recorded": recorded._asdict(),
            "corrective": corrective._asdict(),
            "too_recent": waiting,
            "unseen": unseen,
        }
        test = self.backtest
        return {
            "verdict": self.verdict,
            **(_trial_json(test.in_use, test) if test else {}),
            "if_learnt": _trial_json(test.if_learnt, test) if test and test.if_learnt else None,
            "repairs": repairs | {"difference": self.repairs.difference()},
            "finding": self.headline(),
        }


def check_predictions(
    store: Store, unit_type: UnitType, today: date, progress: Progress = no_progress
) -> Check:
    """Back-test the type's lifetimes on its stored history, and follow up the recorded repairs."""
    most = min(_MOST_UNITS, max(_FEWEST_UNITS, _MOST_PIECES // len(unit_type.piece_ids)))
    sampled = max(1, math.ceil(len(store.search_units(part_number=unit_type.part_number)) / most))
    every = read_timelines(store, unit_type, part_of(progress, 0, 0.15))
    timelines = [timeline for timeline in islice(every, 0, None, sampled) if not timeline.is_empty]
    repairs = compare_repairs(timelines, unit_type.policy.min_reliability_days, today)
    return Check(
        unit_type,
        backtest(unit_type, timelines, part_of(progress, 0.15, 1)),
        repairs,
        sampled,
        len(timelines),
    )


def _counts(tally: Tally) -> str:
    return f"{fmt.count(tally.actual, 'return')} came, against {fmt.number(tally.predicted)} predicted"


def _finding(trial: Trial) -> str:
    total = trial.total
    counts = (
        _counts(total) if total.verdict != "holds" else f"in the latest period, {_counts(trial.periods[-1])}"
    )
    allowed = f"Chance alone allows {fmt.number(total.low)} to {fmt.number(total.high)}."
    run = "The lifetimes in use run"
    findings: dict[Verdict, str] = {
        "holds": f"The predictions held: {_counts(total)}. {allowed}",
        "optimistic": f"{run} optimistic: {counts}. Units last less well than the bench says.",
        "pessimistic": f"{run} pessimistic: {counts}. The bench may replace parts needlessly.",
        "uneven": f"The lifetimes in use misjudge which units are at risk. In all, {_counts(total)}.",
        "too_few": f"There are too few returns to tell: {_counts(total)}.",
    }
    return findings[trial.verdict]


def _came_back(returns: Returns) -> str:
    return f"{fmt.number(returns.early)} of {fmt.number(returns.repairs)} ({fmt.percent(returns.share)})"


def _trial_json(trial: Trial, test: Backtest) -> dict[str, Any]:
    def counts(tally: Tally) -> dict[str, Any]:
        return tally._asdict() | {"verdict": tally.verdict}

    periods = zip(test.periods, trial.periods, strict=True)
    return counts(trial.total) | {
        "verdict": trial.verdict,
        "groups": [counts(group) for group in trial.groups],
        "periods": [{"known_on": str(p.known_on), "end": str(p.end)} | counts(tally) for p, tally in periods],
    }
