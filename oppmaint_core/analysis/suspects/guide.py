"""A type's fault guide turns a complaint and a unit's ages into a hint.

It is learnt from the centre's own jobs (see `choice`), and kept, so that a scan only has to add up weights.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse, special

from oppmaint_core.analysis import worked_out
from oppmaint_core.analysis.suspects.choice import TrainingSet, fit_and_try
from oppmaint_core.analysis.suspects.clues import PRIORS, ClueReader
from oppmaint_core.analysis.suspects.hint import Hint, Suspect
from oppmaint_core.analysis.suspects.past_returns import DiagnosedReturn, latest_returns
from oppmaint_core.analysis.suspects.terms import terms_of
from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.model.fleet import FleetBehaviour
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.schema import Frozen

_FEWEST_RETURNS = 4
_MOST_TERMS = 20_000
_LEAST_WEIGHT = 0.01
# A hit rate is stated only if at least this many past hints had a chance within `_LIKE_CHANCE` of this one's.
_FEWEST_TRIALS = 20
_LIKE_CHANCE = 0.1


class FaultWeights(Frozen):
    """This is all that a guide has learnt. Outcomes are numbered as the components, and then "no fault"."""

    # Digests of the type's list of components, and of all that it was learnt from.
    structure: str = ""
    inputs: str = ""
    clues: tuple[float, ...] = tuple(prior.mean for prior in PRIORS)
    intercepts: tuple[float, ...] = ()
    no_fault_rate: float = 0.0
    # For each term, the outcomes for which it speaks and how strongly.
    terms: dict[str, list[tuple[int, float]]] = {}  # noqa: RUF012 (pydantic copies it)
    # For each past hint, the chance of its first suspect and whether that had failed.
    trials: tuple[tuple[float, bool], ...] = ()


class FaultGuide:
    def __init__(self, unit_type: UnitType, weights: FaultWeights) -> None:
        self._unit_type, self._weights, self._reader = unit_type, weights, ClueReader(unit_type)

    def hint(self, state: UnitState, complaint: str) -> Hint:
        """Rank the components of a unit that has come back. Ages may be missing, and the complaint empty."""
        unit_type, weights, reader = self._unit_type, self._weights, self._reader
        known = state.by_piece(unit_type).ages
        ages = np.array([[known.get(piece, np.nan)] for piece in unit_type.piece_ids])
        risk = state.risk or _fleet(unit_type).typical
        hazards = reader.hazards(ages, reader.multipliers(risk)[:, None])
        offsets, clues = reader.offsets_and_clues(hazards, weights.no_fault_rate, ages, [complaint])
        scores = offsets[0] + clues[0] @ np.array(weights.clues) + np.array(weights.intercepts or 0.0)
        for term, amount in terms_of(complaint).items():
            for outcome, weight in weights.terms.get(term, ()):
                scores[outcome] += amount * weight
        chances = special.softmax(scores)
        suspects = sorted(map(Suspect, unit_type.ids, chances.tolist()), key=lambda each: -each.chance)
        like = self._trials_like(suspects[0].chance)
        return Hint(tuple(suspects), no_fault=float(chances[-1]), right=sum(like), tried=len(like))

    def _trials_like(self, chance: float) -> list[bool]:
        """Tell of each past hint with about this chance whether it was right. Give none if too few had."""
        like = [right for stated, right in self._weights.trials if abs(stated - chance) <= _LIKE_CHANCE]
        return like if len(like) >= _FEWEST_TRIALS else []


def fault_guide(store: Store, unit_type: UnitType, *, fresh: bool = False) -> FaultGuide:
    """Give the guide that was last learnt for a type, or with `fresh` one that knows all of its history.

    Learning one takes seconds, so call this off the window's thread.
    """
    weights = None if fresh else worked_out.load(store, unit_type.part_number, FaultWeights)
    if weights is None or weights.structure != _structure_digest(unit_type):
        weights = renew_weights(TypeHistory(store, unit_type))
    return FaultGuide(unit_type, weights)


def renew_weights(history: TypeHistory, progress: Progress = no_progress) -> FaultWeights:
    """Learn a type's guide and keep it, unless the one that is kept is still current."""
    unit_type = history.unit_type
    model = unit_type.model_dump_json(include={"components": True, "fleet": {"typical", "pairs"}})
    inputs = {
        "structure": _structure_digest(unit_type),
        "inputs": worked_out.digest(history.fingerprint.checksum, model),
    }
    weights = worked_out.load(history.store, unit_type.part_number, FaultWeights)
    if weights is None or weights.model_dump(include=set(inputs)) != inputs:
        weights = learn_weights(unit_type, history.timelines(progress), progress).model_copy(update=inputs)
        worked_out.keep(history.store, unit_type.part_number, weights)
    return weights


def _fleet(unit_type: UnitType) -> FleetBehaviour:
    return unit_type.fleet or FleetBehaviour()


def _structure_digest(unit_type: UnitType) -> str:
    """Hash what would make stored weights unusable if it changed. A relearnt lifetime does not."""
    return worked_out.digest(
        [(each.id, each.quantity, each.lifetime_source) for each in unit_type.components]
    )


def learn_weights(
    unit_type: UnitType, timelines: Iterable[Timeline], progress: Progress = no_progress
) -> FaultWeights:
    past = latest_returns(timelines)
    if len(past) < _FEWEST_RETURNS:
        return FaultWeights()
    reader, complaints = ClueReader(unit_type), [each.back.complaint for each in past]
    ages = np.array([each.ages() for each in past], dtype=float).T
    hazards = reader.hazards(ages, reader.multipliers(_fleet(unit_type).typical)[:, None])
    found = np.array([_outcomes(unit_type, each) for each in past])
    # Returns with no fault are taken to come at one steady rate, whatever the unit's ages.
    no_fault_rate = found[:, -1].sum() / (1 + (~found[:, -1]).sum()) * float(np.median(hazards.sum(axis=1)))
    vocabulary, terms = _term_matrix(complaints)
    offsets, clues = reader.offsets_and_clues(hazards, no_fault_rate, ages, complaints)
    weights, trials = fit_and_try(TrainingSet(offsets, clues, found, terms), PRIORS, progress)
    by_term: dict[str, list[tuple[int, float]]] = {}
    entries = weights.terms.tocoo()
    for term, outcome, weight in zip(entries.row, entries.col.tolist(), entries.data.tolist(), strict=True):
        if abs(weight) >= _LEAST_WEIGHT:
            by_term.setdefault(vocabulary[term], []).append((outcome, round(weight, 3)))
    return FaultWeights(
        clues=tuple(weights.clues.tolist()),
        intercepts=tuple(weights.intercepts.tolist()),
        no_fault_rate=no_fault_rate,
        terms=by_term,
        trials=tuple(zip(trials.chances.round(3).tolist(), trials.right.tolist(), strict=True)),
    )


def _outcomes(unit_type: UnitType, past: DiagnosedReturn) -> list[bool]:
    """Mark the components that may have been the cause. One that is known to die with another was not."""
    # Where an assembly was swapped, any of its parts may have been the cause.
    swapped = unit_type.nesting().with_contents(past.back.assemblies) if past.back.assemblies else ()
    pieces = {*past.back.failed, *swapped}
    failed = {each.id for each in unit_type.components if not pieces.isdisjoint(each.piece_ids)}
    victims = {pair.victim for pair in _fleet(unit_type).pairs if pair.cause in failed}
    causes = failed - victims or failed
    return [*(name in causes for name in unit_type.ids), not causes]


def _term_matrix(complaints: Sequence[str]) -> tuple[list[str], sparse.csr_array]:
    """Give the commonest terms, and their weight in each complaint."""
    bags = {complaint: terms_of(complaint) for complaint in complaints}
    counts = Counter(term for complaint in complaints for term in bags[complaint])
    columns = {term: column for column, (term, _) in enumerate(counts.most_common(_MOST_TERMS))}
    entries = [
        (row, columns[term], weight)
        for row, complaint in enumerate(complaints)
        for term, weight in bags[complaint].items()
        if term in columns
    ]
    rows, terms, weights = np.array(entries).reshape(-1, 3).T
    places = (rows.astype(int), terms.astype(int))
    return list(columns), sparse.csr_array((weights, places), shape=(len(complaints), len(columns)))
