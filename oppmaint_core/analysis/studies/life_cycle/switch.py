"""What a type would gain by switching from the paper's rule to whole-life advice."""

from dataclasses import dataclass

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.studies.phrases import floor_period, per_unit
from oppmaint_core.analysis.studies.simulation.advice import with_figures
from oppmaint_core.analysis.studies.simulation.engine import Outcomes, simulate
from oppmaint_core.analysis.studies.simulation.estimates import Estimate, mean_of, share_change, share_of
from oppmaint_core.analysis.studies.simulation.stages import Stages
from oppmaint_core.analysis.studies.simulation.workload import usual_run, usual_years
from oppmaint_core.errors import InputError
from oppmaint_core.history.records.own_notes import SWITCHED_TO_WHOLE_LIFE
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import Revision, revisions, save_revision
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

# By the sign of what whole-life advice saves.
_OUTCOMES = {
    1: N_("Simulated over {years}, whole-life advice saves {amount} against the paper's rule."),
    -1: N_("Simulated over {years}, whole-life advice costs {amount} more than the paper's rule."),
    0: N_("Simulated over {years}, whole-life advice costs about the same as the paper's rule."),
}


@dataclass(frozen=True)
class SwitchGain:
    # The type as it is, and as it would be after the switch.
    present: UnitType
    unit_type: UnitType
    # The cash saved on each unit.
    saving: Estimate
    # True when that saving is beyond the simulation's noise, and not negligible.
    worthwhile: bool
    sentence: str


def switch_gain(unit_type: UnitType, progress: Progress = no_progress) -> SwitchGain:
    """Simulate the same new units through their years of service under each objective."""
    run, stages = usual_run(unit_type, usual_years(unit_type), progress), Stages(progress, 2)
    outcomes = []
    for objective, status in (
        ("next_failure", tr("Repairing by the paper's rule")),
        ("whole_life", tr("Repairing for the whole life")),
    ):
        rule = stages.advice(with_figures(unit_type, objective=objective))
        outcomes.append(simulate(unit_type, rule, run, stages.next(status)))
    return compare_objectives(unit_type, run.years, *outcomes)


def compare_objectives(
    unit_type: UnitType, years: float, paper: Outcomes, whole_life: Outcomes
) -> SwitchGain:
    """Word the difference between two simulations of the same units."""
    saving = mean_of(paper.cost - whole_life.cost)
    sign, amount = saving.sign(paper.cost.mean()), per_unit(saving.value, unit_type, paper.cost.mean())
    sentence = tr(_OUTCOMES[sign], years=fmt.years(years), amount=amount)
    early = [(each.early_returns, each.returns) for each in (paper, whole_life)]
    change, (before, after) = share_change(*early), (fmt.percent(share_of(*each).value, 1) for each in early)
    if before != after and not change.low <= 0 <= change.high:
        effect = tr(
            "Repairs back within {period} go from {before} to {after}.",
            period=floor_period(unit_type),
            before=before,
            after=after,
        )
        sentence = f"{sentence} {effect}"
    return SwitchGain(unit_type, with_figures(unit_type, objective="whole_life"), saving, sign > 0, sentence)


def save_switch(store: Store, gain: SwitchGain, author: Author) -> Revision:
    """Save a revision that advises for the whole life. Its note keeps the evidence."""
    part_number = gain.present.part_number
    stored = revisions(store, part_number)
    # Saving the simulated type would undo whatever has changed in it since.
    if stored and stored[0].unit_type != gain.present:
        raise InputError(tr("{type} has changed since this simulation. Run it again.", type=part_number))
    return save_revision(store, gain.unit_type, author, SWITCHED_TO_WHOLE_LIFE)
