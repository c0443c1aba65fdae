"""What new lifetimes would do to the advice, shown by deciding recent repairs again."""

from collections.abc import Sequence
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.decide import choose
from oppmaint_core.advice.decision.result import PricedPlan
from oppmaint_core.analysis.fitting.history.evidence import PastArrival
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.model.pieces import describe_pieces
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress


class Rerun(NamedTuple):
    """One past repair, decided under each type."""

    visit: PastArrival
    old: PricedPlan
    new: PricedPlan

    @property
    def changed(self) -> bool:
        return self.old.replace != self.new.replace

    def failed_text(self, unit_type: UnitType) -> str:
        return fmt.listing(describe_pieces(unit_type, self.visit.state.failed), 2) or tr("Nothing")

    def change_text(self, unit_type: UnitType) -> str:
        old, new = set(self.old.replace), set(self.new.replace)
        added, spared = (fmt.listing(describe_pieces(unit_type, ids)) for ids in (new - old, old - new))
        sentences = (
            added and tr("Also replace {parts}.", parts=added),
            spared and tr("Keep {parts}.", parts=spared),
        )
        return " ".join(filter(None, sentences)) or tr("No change")


def rerun_visits(
    old: UnitType, new: UnitType, visits: Sequence[PastArrival], progress: Progress = no_progress
) -> list[Rerun]:
    reruns = []
    for done, visit in enumerate(visits):

        def report(share: float, status: str, done: int = done) -> None:
            progress(done / len(visits), tr("Deciding recent repairs again"))

        before, after = (choose(each, visit.state, progress=report).recommended for each in (old, new))
        reruns.append(Rerun(visit, before, after))
    return reruns


def effect(reruns: Sequence[Rerun]) -> str:
    """Say in a sentence how much the advice would change."""
    if not reruns:
        return tr("No repair on file has all its ages known, so the effect on advice cannot be shown.")
    return tr_count(
        "The advice changes on {changed} of {count} recent repair: {after} parts, against {before} now.",
        "The advice changes on {changed} of {count} recent repairs: {after} parts, against {before} now.",
        len(reruns),
        changed=fmt.number(sum(rerun.changed for rerun in reruns)),
        after=fmt.number(sum(len(rerun.new.replace) for rerun in reruns)),
        before=fmt.number(sum(len(rerun.old.replace) for rerun in reruns)),
    )
