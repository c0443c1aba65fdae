"""Refreshes the cached results that the overview and the bench show of a type, if its inputs have changed.

The analyses are imported where they are called, so that the overview opens without loading SciPy.
"""

import math
from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from oppmaint_core.analysis import worked_out
from oppmaint_core.analysis.fitting.current_check import with_current_check
from oppmaint_core.analysis.watch.acknowledging import Acknowledgements
from oppmaint_core.analysis.watch.wording import finding
from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.errors import InputError
from oppmaint_core.history.exports.units_on_file import unit_keys
from oppmaint_core.history.records.glossary import GLOSSARY
from oppmaint_core.history.records.stock_list import WHOLE_DEPOT
from oppmaint_core.history.storage.records import standing
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import Revision, current_revisions
from oppmaint_core.history.units.fingerprint import fingerprint
from oppmaint_core.i18n import language
from oppmaint_core.model.fleet import RecordCheck
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.overview.kept import STOCK_DAYS, ListedType, ListedTypes, PartNeed, TypeFigures


def open_alarms(history: TypeHistory, progress: Progress = no_progress) -> list[str]:
    """Renew a type's alarms, and give a sentence for each one that is not acknowledged."""
    from oppmaint_core.analysis.watch.search import watch

    watched = watch(history, progress)
    known = Acknowledgements(history.store, history.unit_type.part_number)
    return [finding(alarm) for alarm in watched.alarms if not known.of(alarm.subject)]


def renew_alarms_and_states(
    store: Store, revisions: Sequence[Revision], progress: Progress = no_progress
) -> None:
    """Renew the alarms and the back-tests, which are quick and should not wait for a hundred forecasts."""
    for done, revision in enumerate(revisions):
        stage = part_of(progress, done / len(revisions), (done + 1) / len(revisions))
        unit_type, part_number = revision.unit_type, revision.record.part_number
        open_alarms(TypeHistory(store, unit_type), part_of(stage, 0, 0.5))
        check = _check_of(with_current_check(store, unit_type, part_of(stage, 0.5, 1), work_out=True))
        floor, units = unit_type.policy.min_reliability, len(unit_keys(store, part_number))
        figures = worked_out.load(store, part_number, TypeFigures) or TypeFigures(
            inputs="", worked_out_at=datetime.now(), floor=floor, units=units, check=check, is_complete=False
        )
        state = {"floor": floor, "units": units, "check": check}
        worked_out.keep(store, part_number, figures.model_copy(update=state))


def _check_of(unit_type: UnitType) -> RecordCheck:
    return unit_type.fleet.check if unit_type.fleet else RecordCheck()


def renew_for_the_bench(store: Store, progress: Progress = no_progress) -> None:
    """Renew every type's alarms and fault guide, which is all that a PC at a bench needs."""
    for revision in current_revisions(store):
        progress(0, "")
        _renew_alarms_and_guide(TypeHistory(store, revision.unit_type), progress)


def _renew_alarms_and_guide(history: TypeHistory, progress: Progress) -> None:
    from oppmaint_core.analysis.suspects.guide import renew_weights
    from oppmaint_core.analysis.watch.search import watch

    watch(history, part_of(progress, 0, 0.5))
    renew_weights(history, part_of(progress, 0.5, 1))


def outdated_types(store: Store, progress: Progress = no_progress) -> list[Revision]:
    """List the overview's types anew, and give those whose figures are out of date.

    Samples are left out once there is a real type, so that no made-up part gets into the stock list.
    """
    revisions = current_revisions(store)
    revisions = [each for each in revisions if not is_sample(each.record.part_number)] or revisions
    listed, outdated = [], []
    for revision in revisions:
        progress(0, "")
        part_number = revision.record.part_number
        listed.append(ListedType(part_number, revision.unit_type.name))
        kept = worked_out.load(store, part_number, TypeFigures)
        history = fingerprint(store, part_number)
        if kept is None or kept.inputs != _inputs(revision, history, kept.problem):
            outdated.append(revision)
    worked_out.keep(store, WHOLE_DEPOT, ListedTypes(types=tuple(listed)))
    return outdated


def _inputs(revision: Revision, history: object, problem: str) -> str:
    return worked_out.digest(revision.record.id, history, problem and language())


def renew_figures(store: Store, revision: Revision, progress: Progress = no_progress) -> None:
    """Renew all that is shown of one type."""
    from oppmaint_core.analysis.studies.worth.study import yearly_worth

    unit_type = revision.unit_type
    history = TypeHistory(store, unit_type)
    _renew_alarms_and_guide(history, part_of(progress, 0, 0.3))
    units = sum(not timeline.is_empty for timeline in history.timelines(part_of(progress, 0.3, 0.3)))
    checked = with_current_check(store, unit_type, part_of(progress, 0.3, 0.4), work_out=True)
    needs: tuple[PartNeed, ...] = ()
    worth, problem = None, ""
    try:
        if units:
            worth = yearly_worth(store, checked, part_of(progress, 0.4, 0.7), timelines=history.timelines())
            needs = _needs(history, part_of(progress, 0.7, 1))
    except InputError as error:
        problem = str(error)
    figures = TypeFigures(
        inputs=_inputs(revision, history.fingerprint, problem),
        worked_out_at=datetime.now(),
        floor=unit_type.policy.min_reliability,
        units=units,
        check=_check_of(checked),
        worth=worth,
        needs=needs,
        problem=problem,
    )
    worked_out.keep(store, unit_type.part_number, figures)


def _needs(history: TypeHistory, progress: Progress) -> tuple[PartNeed, ...]:
    from oppmaint_core.analysis.studies.api import forecast_from_history

    store, unit_type = history.store, history.unit_type
    forecast = forecast_from_history(
        store, unit_type, STOCK_DAYS, progress=progress, timelines=history.timelines()
    )
    glossaries = GLOSSARY.bodies(standing(store.of_kind(GLOSSARY.name, unit_type.part_number)))
    meanings = {word: meant for each in glossaries for word, meant in each.components.items()}
    needs = []
    for (component, _, _, total), pieces in zip(forecast.parts, forecast.pieces.T.tolist(), strict=True):
        # Each count is rounded as the forecast rounds its stock, so that the two agree for a single type.
        futures = Counter(math.ceil(count - 0.25) for count in pieces)
        aliases = tuple(word for word, meant in meanings.items() if meant == component.id)
        needs.append(PartNeed(component.id, component.name, component.cost, total.value, futures, aliases))
    return tuple(needs)
