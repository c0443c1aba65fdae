"""A conditional logit model chooses which outcome a return has: one of the components, or no fault.

An outcome's score is its offset (the log of its hazard), plus weighted clues, plus an intercept, plus the
weights of the complaint's terms. Every weight has a Gaussian prior, so with little history the offset
decides. Where several components failed, the likelihood is that of any one of them being the cause.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse, special

from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress

_INTERCEPT_DEVIATION = 0.5
_TERM_DEVIATION = 1.0
_TRUST_DEVIATION = 0.5
_MOST_ITERATIONS = 150


class CluePrior(NamedTuple):
    mean: float
    deviation: float


@dataclass(frozen=True)
class TrainingSet:
    """Each array has a row for each return, oldest first, and a column for each outcome."""

    offsets: Floats
    # These have a third axis, for the kind of clue.
    clues: Floats
    # True for the outcomes that were found.
    found: Flags
    # This one has a column for each term.
    terms: sparse.csr_array

    def __len__(self) -> int:
        return len(self.offsets)

    def between(self, start: int, stop: int) -> "TrainingSet":
        rows = slice(start, stop)
        return TrainingSet(self.offsets[rows], self.clues[rows], self.found[rows], self.terms[rows])


@dataclass(frozen=True)
class Weights:
    clues: Floats
    intercepts: Floats
    # A row for each term, and a column for each outcome.
    terms: sparse.csr_array

    def without_text(self, returns: TrainingSet) -> Floats:
        return returns.offsets + returns.clues @ self.clues + self.intercepts

    def of_text(self, returns: TrainingSet) -> Floats:
        return np.asarray((returns.terms @ self.terms).toarray())


class Trials(NamedTuple):
    """For each validated return: the chance given to the first suspect, and whether that was right."""

    chances: Floats
    right: Flags


def fit_and_try(returns: TrainingSet, priors: list[CluePrior], progress: Progress) -> tuple[Weights, Trials]:
    """Fit the model, and measure it by forward validation: each quarter is predicted from those before it.

    Those predictions also set a factor on all the terms' weights (temperature scaling), which shrinks them if
    the complaints predict nothing. The last outcome is "no fault", which is never a first suspect.
    """
    cuts = [len(returns) * quarter // 4 for quarter in (1, 2, 3, 4)]
    plain, textual = [], []
    for start, stop in pairwise(cuts):
        progress(start / len(returns), tr("Learning from the complaints…"))
        weights, later = _fit(returns.between(0, start), priors), returns.between(start, stop)
        plain.append(weights.without_text(later))
        textual.append(weights.of_text(later))
    found, without_text, of_text = returns.found[cuts[0] :], np.vstack(plain), np.vstack(textual)

    def loss(trust: float) -> float:
        return _loss(without_text + trust * of_text, found)[0] + ((trust - 1) / _TRUST_DEVIATION) ** 2 / 2

    trust = float(optimize.minimize_scalar(loss, bounds=(0, 2), method="bounded").x)
    chances = special.softmax(without_text + trust * of_text, axis=1)[:, :-1]
    trials = Trials(chances.max(axis=1), found[np.arange(len(found)), chances.argmax(axis=1)])
    weights = _fit(returns, priors)
    return replace(weights, terms=weights.terms * trust), trials


def _loss(scores: Floats, found: Flags) -> tuple[float, Floats]:
    """Give the negative log-likelihood, and its gradient by each score."""
    odds = np.exp(np.maximum(scores - scores.max(axis=1, keepdims=True), -300))
    of_found = odds * found
    total, total_found = odds.sum(axis=1, keepdims=True), of_found.sum(axis=1, keepdims=True)
    return float(np.log(total / total_found).sum()), odds / total - of_found / total_found


def _fit(returns: TrainingSet, priors: list[CluePrior]) -> Weights:
    """Find the weights' posterior mode. A term has one only for outcomes with which it has been seen."""
    outcomes, by_term = returns.found.shape[1], returns.terms.T.tocsr()
    seen = (by_term @ sparse.csr_array(returns.found.astype(float))).tocoo()
    sizes = [len(priors), outcomes, seen.nnz]
    means = np.concatenate([[prior.mean for prior in priors], np.zeros(outcomes + seen.nnz)])
    deviations = np.concatenate(
        [[prior.deviation for prior in priors], np.repeat([_INTERCEPT_DEVIATION, _TERM_DEVIATION], sizes[1:])]
    )
    # Preconditioning: dividing each weight by its rough standard error makes L-BFGS several times quicker.
    information = np.concatenate(
        [np.full(len(priors), len(returns) / 10), returns.found.sum(axis=0), seen.data / 4]
    )
    scales = (information + deviations**-2) ** -0.5

    def unpacked(values: Floats) -> Weights:
        clues, intercepts, terms = np.split(means + values * scales, np.cumsum(sizes[:2]))
        return Weights(clues, intercepts, sparse.csr_array((terms, (seen.row, seen.col)), shape=seen.shape))

    def objective(values: Floats) -> tuple[float, Floats]:
        weights = unpacked(values)
        scores = weights.without_text(returns) + returns.terms @ weights.terms.toarray()
        loss, slopes = _loss(scores, returns.found)
        of_clues, of_terms = np.tensordot(slopes, returns.clues), (by_term @ slopes)[seen.row, seen.col]
        gradient = np.concatenate([of_clues, slopes.sum(axis=0), of_terms])
        z_scores = values * scales / deviations
        return loss + float(z_scores @ z_scores) / 2, (gradient + z_scores / deviations) * scales

    best = optimize.minimize(
        objective, 0 * means, jac=True, method="L-BFGS-B", options={"maxiter": _MOST_ITERATIONS, "ftol": 1e-5}
    )
    return unpacked(best.x)
