"""What new lifetimes would do to the advice, shown by deciding recent repairs again."""

from collections.abc import Sequence
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.decide import choose
from oppmaint_core.advice.decision.result import PricedPlan
from oppmaint_core.analysis.fitting.evidence import Visit
from oppmaint_core.model.pieces import describe_pieces
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress


class Rerun(NamedTuple):
    """One past repair, decided under each type."""

    visit: Visit
    old: PricedPlan
    new: PricedPlan

    @property
    def changed(self) -> bool:
        return self.old.replace != self.new.replace

    def failed_text(self, unit_type: UnitType) -> str:
        return fmt.listing(describe_pieces(unit_type, self.visit.state.failed), 2) or "Nothing"

    def change_text(self, unit_type: UnitType) -> str:
        old, new = set(self.old.replace), set(self.new.replace)
        changes = (("Also replace", new - old), ("Keep", old - new))
        sentences = (
            f"{verb} {fmt.listing(describe_pieces(unit_type, ids))}." for verb, ids in changes if ids
        )
        return " ".join(sentences) or "None"


def rerun_visits(
    old: UnitType, new: UnitType, visits: Sequence[Visit], progress: Progress = no_progress
) -> list[Rerun]:
    reruns = []
    for done, visit in enumerate(visits):

        def report(share: float, status: str, done: int = done) -> None:
            progress(done / len(visits), f"Deciding repair {done + 1} of {len(visits)} again")

        before, after = (choose(each, visit.state, progress=report).recommended for each in (old, new))
        reruns.append(Rerun(visit, before, after))
    return reruns


def effect(reruns: Sequence[Rerun]) -> str:
    """Say in a sentence how much the advice would change."""
    if not reruns:
        return "No repair on file has all its ages known, so the effect on advice cannot be shown."
    changed = sum(rerun.changed for rerun in reruns)
    if not changed:
        return f"The advice would stay the same on the latest {fmt.count(len(reruns), 'repair')}."
    before, after = sum(len(r.old.replace) for r in reruns), sum(len(r.new.replace) for r in reruns)
    return (
        f"The advice would change on {changed} of the latest {fmt.count(len(reruns), 'repair')}: "
        f"{fmt.count(after, 'working part')} replaced, against {fmt.number(before)} now."
    )
