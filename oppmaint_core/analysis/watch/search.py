"""Finds all of a type's alarms by forward selection.

The finding with the largest deviance is raised, its excess is added to the model, and the search starts
again. So one cause gives one alarm, although a bad batch also makes its site, and the months in which it
failed, look bad.
"""

from dataclasses import replace
from datetime import date

import numpy as np

from oppmaint_core.analysis import worked_out
from oppmaint_core.analysis.watch.alarm import Alarm, Watched
from oppmaint_core.analysis.watch.exposure import Exposure
from oppmaint_core.analysis.watch.groups import Finding, group_findings
from oppmaint_core.analysis.watch.quick_returns import quick_return_finding
from oppmaint_core.analysis.watch.reading import exposure_of
from oppmaint_core.analysis.watch.rogues import rogue_alarms
from oppmaint_core.analysis.watch.surges import period_clocks, surge_findings
from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress, no_progress

_MOST_FINDINGS = 12


def watch(history: TypeHistory, progress: Progress = no_progress) -> Watched:
    """Give a stored type's alarms, and keep them for the bench. They are found anew only after a change."""
    unit_type = history.unit_type
    labels = {component.id: component.label for component in unit_type.components}
    inputs = worked_out.digest(history.fingerprint, unit_type.piece_ids, labels)
    watched = worked_out.load(history.store, unit_type.part_number, Watched)
    if watched is None or watched.inputs != inputs:
        exposure = exposure_of(unit_type, history.timelines(progress))
        until = date.fromordinal(exposure.last_day) if exposure.serials else None
        alarms = tuple(
            alarm.model_copy(update={"part": labels.get(alarm.subject.component or "", "")})
            for alarm in find_alarms(exposure, progress)
        )
        watched = Watched(inputs=inputs, until=until, alarms=alarms)
        worked_out.keep(history.store, unit_type.part_number, watched)
    return watched


def find_alarms(exposure: Exposure, progress: Progress = no_progress) -> list[Alarm]:
    """List the alarms by falling deviance, with rogue units last."""
    if not exposure.runs.returned.any():
        return []
    rogues = rogue_alarms(exposure)
    exposure = _without(exposure, {alarm.subject.value for alarm in rogues})
    found: list[Finding] = []
    if quick := quick_return_finding(exposure):
        found.append(quick)
        exposure = replace(exposure, spells=quick.explained)
    clocks = period_clocks(exposure)
    while len(found) < _MOST_FINDINGS:
        scopes, best = exposure.scopes(), None
        raised = {finding.alarm.subject for finding in found}
        surging = {subject.component for subject in raised if subject.kind == "surge"}
        for scope in scopes:
            progress(1 - 0.5 ** len(found), tr("Looking for early warnings…"))
            findings = [*group_findings(exposure, scope, len(scopes))]
            if scope.component not in surging:
                findings += surge_findings(exposure, scope, len(scopes), clocks)
            for finding in findings:
                # Where whole units explain no more than one component does, the component is named.
                if finding.alarm.subject not in raised and (not best or finding.deviance > best.deviance):
                    best = finding
        if best is None:
            break
        found.append(best)
        exposure = replace(exposure, spells=best.explained)
    return [finding.alarm for finding in sorted(found, key=lambda finding: -finding.deviance)] + rogues


def _without(exposure: Exposure, serials: set[str]) -> Exposure:
    """Leave out rogue units, each of which could make its whole group look bad."""
    kept = np.array([serial not in serials for serial in exposure.serials])
    runs, spells = exposure.runs, exposure.spells
    return replace(exposure, runs=runs.where(kept[runs.unit]), spells=spells.where(kept[spells.unit]))
