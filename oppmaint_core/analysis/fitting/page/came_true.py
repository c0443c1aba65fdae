"""Did it come true? This puts the back-test and the follow-up of the bench's repairs into words."""

from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.fitting.checking.backtest import ReturnCount, Trial, Verdict
from oppmaint_core.analysis.fitting.checking.bench_repairs import (
    COMPARED_YEARS,
    BeforeAndAfter,
    compare_repairs,
)
from oppmaint_core.analysis.fitting.checking.record import check_as_stated
from oppmaint_core.analysis.fitting.history.evidence import gather_evidence
from oppmaint_core.analysis.fitting.learning import Learning, learn, other_types
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.model import fleet_words
from oppmaint_core.model.fleet import RecordCheck
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress, part_of

_HEADERS = (N_("Returns of"), N_("Predicted"), N_("Chance allows"), N_("Came back"), N_("Finding"))
_FINDINGS: dict[Verdict, str] = {
    "holds": N_("As predicted"),
    "optimistic": N_("More came back"),
    "pessimistic": N_("Fewer came back"),
}
_HEADLINES: dict[Verdict, str] = {
    "holds": N_("The predictions held: {actual} came back, against {predicted} predicted."),
    "optimistic": N_("The predictions ran optimistic: {actual} came back, against {predicted} predicted."),
    "pessimistic": N_("The predictions ran pessimistic: {actual} came back, against {predicted} predicted."),
    "uneven": N_("The total held, with {actual} back against {predicted}, but not which units were at risk."),
    "too_few": N_("There are too few returns to tell: {actual} came back, against {predicted} predicted."),
}
_HELD_ROUGHLY = N_("The predictions held only roughly: {actual} came back, against {predicted} predicted.")
_LOWEST, _LOW, _HIGH, _HIGHEST = N_("Lowest risk"), N_("Low risk"), N_("High risk"), N_("Highest risk")
_GROUP_NAMES = {2: (_LOW, _HIGH), 3: (_LOW, N_("Middle risk"), _HIGH), 4: (_LOWEST, _LOW, _HIGH, _HIGHEST)}


def backtest_headers() -> tuple[str, ...]:
    return tuple(map(tr, _HEADERS))


class BacktestRow(NamedTuple):
    name: str
    returns: ReturnCount

    def cells(self) -> tuple[str, ...]:
        predicted, actual, low, high, _ = self.returns
        allowed = tr("{low} to {high}", low=fmt.number(low), high=fmt.number(high))
        finding = tr(_FINDINGS[self.returns.verdict])
        if self.returns.verdict == "holds" and not self.returns.is_close:
            finding = tr("More, but in range") if actual > predicted else tr("Fewer, but in range")
        return (
            self.name,
            fmt.number(predicted, 1 if predicted < 10 else 0),
            allowed,
            fmt.number(actual),
            finding,
        )


@dataclass(frozen=True)
class CameTrue:
    learning: Learning
    # The state of the type as it is in use, and how that type fared.
    record: RecordCheck
    in_use: Trial | None
    # How it would have fared if it had been learnt. None if it is.
    if_learnt: Trial | None
    repairs: BeforeAndAfter

    @classmethod
    def of(cls, learning: Learning) -> "CameTrue":
        unit_type, evidence, learnt = learning.unit_type, learning.evidence, learning.learnt_type.fleet
        record, stated = (
            (learnt.check, None) if learnt and not learning.changes_anything else check_as_stated(evidence)
        )
        is_learnt = unit_type.fleet is not None and unit_type.fleet.is_learnt
        trials = (learning.trial, None) if is_learnt else (stated, learning.trial)
        return cls(learning, record, *trials, compare_repairs(evidence))

    @property
    def verdict(self) -> Verdict:
        return self.in_use.verdict if self.in_use else "too_few"

    def state(self) -> str:
        return fleet_words.for_supervisor(self.record, self.learning.unit_type.policy.min_reliability)

    def headline(self) -> str:
        """Say plainly how the type in use fared in the back-test."""
        if not (trial := self.in_use):
            return tr("There is nothing to check yet. It takes at least two months of imported history.")
        is_latest = trial.total.verdict == "holds" and trial.verdict in ("optimistic", "pessimistic")
        count = trial.by_period[-1] if is_latest else trial.total
        is_rough = trial.verdict == "holds" and not count.is_close
        headline = _HELD_ROUGHLY if is_rough else _HEADLINES[trial.verdict]
        return tr(headline, actual=fmt.number(count.actual), predicted=fmt.number(count.predicted))

    def with_learning(self) -> str:
        """Say how learnt lifetimes would have fared. It is empty when they are the ones in use."""
        if not (trial := self.if_learnt) or trial.verdict == "too_few":
            return ""
        counts = {"predicted": fmt.number(trial.total.predicted), "actual": fmt.number(trial.total.actual)}
        if trial.verdict == "holds":
            return tr("Learnt lifetimes would have held, with {predicted} predicted of {actual}.", **counts)
        return tr("Learnt lifetimes would have missed, with {predicted} predicted of {actual}.", **counts)

    def method(self) -> str:
        if not self.in_use:
            return ""
        return tr(
            "Each period was predicted from what was known before it, for the time that the units really "
            "ran. Only returns with a fault count."
        )

    def rows(self) -> list[BacktestRow]:
        """List all units, then each period, then each risk group."""
        if not (trial := self.in_use):
            return []
        periods = (
            tr("{period} to {day}", period=fmt.period((end - known_on).days), day=fmt.day(end))
            for known_on, end in trial.periods
        )
        return [
            BacktestRow(tr("All units"), trial.total),
            *map(BacktestRow, periods, trial.by_period),
            *map(BacktestRow, map(tr, _GROUP_NAMES.get(len(trial.groups), ())), trial.groups),
        ]

    def repairs_finding(self) -> str:
        """Compare the returns after recorded repairs with those after the corrective repairs before."""
        recorded, corrective, *_ = self.repairs
        period = fmt.period(self.learning.unit_type.policy.min_reliability_days)
        if not recorded.repairs:
            return tr("No repair recorded on the bench has had {period} in service yet.", period=period)
        sentences = [
            tr(
                "Of the bench's repairs, {early} of {repairs} ({share}) came back within {period}.",
                early=fmt.number(recorded.early),
                repairs=fmt.number(recorded.repairs),
                share=fmt.percent(recorded.share),
                period=period,
            )
        ]
        if difference := self.repairs.difference():
            share = fmt.percent(corrective.share)
            sentences.append(tr("Of the corrective repairs before, {share} did.", share=share))
            least, most = (fmt.number(points) for points in sorted(abs(100 * limit) for limit in difference))
            if difference.high < 0:
                sentences.append(tr("That is {least} to {most} fewer in 100 now.", least=least, most=most))
            elif difference.low > 0:
                sentences.append(tr("That is {least} to {most} more in 100 now.", least=least, most=most))
            else:
                sentences.append(tr("That shows no clear change yet."))
        return " ".join(sentences)

    def repairs_caveats(self) -> list[str]:
        if not self.repairs.recorded.repairs:
            return []
        caveats = [
            tr(
                "This is no controlled trial. The corrective repairs are those of the {years} years before; "
                "since then the units have aged, and parts, staff or customers may have changed.",
                years=COMPARED_YEARS,
            )
        ]
        if unseen := self.repairs.unseen:
            caveats.append(
                tr_count(
                    "For {count} repair, only the lack of a return says that the unit lasted.",
                    "For {count} repairs, only the lack of a return says that the unit lasted.",
                    unseen,
                )
            )
        return caveats

    def summary(self) -> dict[str, Any]:
        """Give what `oppmaint-cli backtest --json` prints."""
        recorded, corrective, waiting, unseen = self.repairs
        repairs = {"recorded": recorded._asdict(), "corrective": corrective._asdict()}
        return {
            "verdict": self.verdict,
            **(_trial_json(self.in_use) if self.in_use else {}),
            "if_learnt": _trial_json(self.if_learnt) if self.if_learnt else None,
            "repairs": repairs
            | {"too_recent": waiting, "unseen": unseen, "difference": self.repairs.difference()},
            "finding": self.headline(),
            "check": self.record.model_dump(mode="json"),
        }


def check_predictions(
    store: Store, unit_type: UnitType, today: date, progress: Progress = no_progress
) -> CameTrue:
    """Back-test the type on its stored history, and follow up the recorded repairs."""
    evidence = gather_evidence(store, unit_type, part_of(progress, 0, 0.3), today=today)
    return CameTrue.of(learn(evidence, other_types(store, unit_type), part_of(progress, 0.3, 1)))


def _trial_json(trial: Trial) -> dict[str, Any]:
    def counts(count: ReturnCount) -> dict[str, Any]:
        return count._asdict() | {"verdict": count.verdict}

    periods = zip(trial.periods, trial.by_period, strict=True)
    return counts(trial.total) | {
        "verdict": trial.verdict,
        "groups": [counts(group) for group in trial.groups],
        "periods": [{"known_on": str(p.known_on), "end": str(p.end)} | counts(count) for p, count in periods],
    }
