"""Finds the groups of units or parts that fail more, or less, than their ages explain.

The values of a column such as the site are a random effect, whose spread is estimated by empirical Bayes.
Build periods, part numbers and lots are found by a scan statistic, which is charged for every group tried.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from oppmaint_core.analysis.fitting.history.tables import History, split_by, sums
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.model.fleet import Difference

_SPREADS = np.array([0.1, 0.2, 0.4, 0.8])
_SCANNED_SPREAD = 1.5
# A group must be this much likelier than chance, as a log, on top of the charge for the groups tried.
_EVIDENCE = 5.0
# A difference of less than this factor changes no advice.
_LEAST_RATIO = 1.3
_MOST_SCANNED, _MOST_VALUES, _MOST_DATES = 8, 60, 120


class RiskGroup(NamedTuple):
    difference: Difference
    # Of the prior of its log multiplier.
    spread: float

    def members(self, history: History) -> Flags:
        return members(history, self.difference)


def members(history: History, difference: Difference) -> Flags:
    """Mark the lives that a difference concerns."""
    lives, ids = history.lives, history.unit_type.ids
    if difference.by in ("built", "fitted", "supplied"):
        whole = difference.component is None
        day = history.units.day[lives.unit] if whole else lives.day
        first, last = (difference.first or date.min).toordinal(), (difference.last or date.max).toordinal()
        found = (first <= day) & (day <= last)
        if not whole and difference.by != "supplied":
            found &= lives.original == (difference.by == "built")
    else:
        label = history.labels.index(difference.value) if difference.value in history.labels else -1
        found = _labels(history, difference) == label
    if difference.component is not None:
        found &= lives.component == (ids.index(difference.component) if difference.component in ids else -1)
    return np.asarray(found)


def _labels(history: History, kind: Difference) -> Indices:
    lives = history.lives
    if kind.by != "trait":
        return lives.lot if kind.by == "lot" else lives.part_number
    if kind.trait not in history.trait_names:
        return np.zeros(len(lives), dtype=np.intp)
    return np.asarray(history.units.traits[lives.unit, history.trait_names.index(kind.trait)])


class _Candidate(NamedTuple):
    evidence: float
    difference: Difference


@dataclass
class RiskGroupSearch:
    """Compares each life's failures with those expected of it if no group differed."""

    history: History
    failures: Floats
    expected: Floats
    # How far the frailty of its unit raises what is expected of each life.
    frailty: Floats
    unit_variance: float

    def groups(self) -> tuple[RiskGroup, ...]:
        found = [group for trait in self.history.trait_names for group in self._random_effect(trait)]
        rows = split_by(self.history.lives.component, self.history.component_count)
        telling = {
            name: own
            for name, own in zip(self.history.unit_type.ids, rows, strict=True)
            if self.failures[own].sum() >= 5
        }
        of_components: dict[str, list[_Candidate]] = {}
        for _ in range(_MOST_SCANNED):
            candidates = [*_best_span(Difference(by="built"), self.history.units.day, *self._by_unit())]
            for name, own in telling.items():
                if name not in of_components:
                    of_components[name] = [
                        _Candidate(evidence - math.log(len(telling)), difference)
                        for evidence, difference in self._of_component(name, own)
                    ]
                candidates += of_components[name]
            best = max(candidates, key=lambda each: each.evidence, default=None)
            if best is None or best.evidence < _EVIDENCE:
                break
            # A group of one component's parts changes nothing that is expected of the others.
            changed = best.difference.component
            of_components = {
                name: each for name, each in of_components.items() if changed not in (name, None)
            }
            found.append(RiskGroup(best.difference, _SCANNED_SPREAD))
            inside = members(self.history, best.difference)
            self.expected = np.where(inside, best.difference.multiplier, 1) * self.expected
        return tuple(found)

    def _by_unit(self) -> tuple[Floats, Floats]:
        """Give each unit's failures and those expected, discounted by how much its frailty blurs them."""
        failures, expected = (
            self.history.by_unit(self.history.lives, x) for x in (self.failures, self.expected)
        )
        expected *= failures.sum() / max(expected.sum(), 1e-300)
        discount = 1 / (1 + self.unit_variance * expected)
        return failures * discount, expected * discount

    def _random_effect(self, trait: str) -> list[RiskGroup]:
        history = self.history
        values = history.units.traits[:, history.trait_names.index(trait)]
        failures, expected = (sums(values, x, len(history.labels)) for x in self._by_unit())
        expected *= failures.sum() / max(expected.sum(), 1e-300)
        # With a gamma prior of each spread, a value's count is negative binomial.
        shape = _SPREADS[:, None] ** -2
        gains = special.gammaln(shape + failures) - special.gammaln(shape) + shape * np.log(shape)
        evidence = (gains - (shape + failures) * np.log(shape + expected) + expected).sum(axis=1)
        if special.logsumexp(evidence, b=1 / len(_SPREADS)) < _EVIDENCE / 2:
            return []
        spread = float(_SPREADS[evidence.argmax()])
        multipliers = (spread**-2 + failures) / (spread**-2 + expected)
        telling = np.argsort(-expected)[:_MOST_VALUES]
        telling = np.sort(telling[(expected[telling] > 0) & (telling > 0)])
        self.expected = self.expected * multipliers[values][history.lives.unit]
        return [
            RiskGroup(
                Difference(by="trait", trait=trait, value=history.labels[v], multiplier=multipliers[v]),
                spread,
            )
            for v in telling
        ]

    def _of_component(self, name: str, rows: Indices) -> Iterator[_Candidate]:
        history = replace(self.history, lives=self.history.lives.rows(rows))
        lives, counts = history.lives, (self.failures[rows], self.expected[rows] * self.frailty[rows])
        kinds = (
            Difference(by="part_number", component=name),
            Difference(by="lot", component=name),
            *(Difference(by="trait", trait=trait, component=name) for trait in history.trait_names),
        )
        for kind in kinds:
            yield from _best_label(kind, history.labels, _labels(history, kind), *counts)
        yield from _best_span(Difference(by="built", component=name), lives.day * lives.original, *counts)
        yield from _best_span(Difference(by="fitted", component=name), lives.day * ~lives.original, *counts)
        yield from _best_span(Difference(by="supplied", component=name), lives.day, *counts)


def _log_ratio(
    failures: Floats, expected: Floats, all_failures: float, all_expected: float
) -> tuple[Floats, Floats]:
    """Give Kulldorff's log-likelihood ratio of each group against the rest, and its multiplier."""
    expected = np.clip(expected * all_failures / max(all_expected, 1e-300), 1e-3, all_failures - 1e-3)
    others, others_expected = np.maximum(all_failures - failures, 0), all_failures - expected
    ratio = failures * np.log(abs(failures) / expected + 1e-300)
    ratio += others * np.log(others / others_expected + 1e-300)
    multiplier = (failures + 0.5) / (expected + 0.5) * (others_expected + 0.5) / (others + 0.5)
    # One or two failures can be a slip in the log, however unlikely they are.
    telling = (np.maximum(multiplier, 1 / multiplier) > _LEAST_RATIO) & (np.maximum(failures, expected) >= 4)
    return ratio * (telling & (np.maximum(others, others_expected) >= 4)), multiplier


def _best_label(
    kind: Difference, labels: Sequence[str], values: Indices, failures: Floats, expected: Floats
) -> Iterator[_Candidate]:
    """Try every value but the empty one."""
    present, place = np.unique(values, return_inverse=True)
    if len(present) > 1:
        seen, due = (sums(place, each, len(present)) for each in (failures, expected))
        ratios, multipliers = _log_ratio(seen, due, seen.sum(), due.sum())
        ratios[present == 0] = 0
        best = int(ratios.argmax())
        found = {"value": labels[present[best]], "multiplier": float(multipliers[best])}
        yield _Candidate(ratios[best] - math.log(len(present)), kind.model_copy(update=found))


@cache
def _spans(count: int) -> tuple[Indices, ...]:
    """List the two ends of every span over so many stretches."""
    return np.triu_indices(count + 1, 1)


def _best_span(kind: Difference, days: Floats, failures: Floats, expected: Floats) -> Iterator[_Candidate]:
    """Try every span of dates. A day of 0 is in none of them."""
    dated = np.sort(days[days > 0])
    if not len(dated):
        return
    firsts = np.unique(dated[np.arange(_MOST_DATES) * len(dated) // _MOST_DATES])
    place = np.searchsorted(firsts, days, side="right")
    seen, due = (np.cumsum(sums(place, each, len(firsts) + 1)) for each in (failures, expected))
    start, end = _spans(len(firsts))
    ratios, multipliers = _log_ratio(seen[end] - seen[start], due[end] - due[start], seen[-1], due[-1])
    # The newest parts have hardly run, so that a span has ended needs as much evidence as any finding.
    best = int((ratios + _EVIDENCE * (end == len(firsts)) * (ratios > 0)).argmax())
    found = {
        "first": date.fromordinal(int(firsts[start[best]])) if start[best] else None,
        "last": date.fromordinal(int(firsts[end[best]]) - 1) if end[best] < len(firsts) else None,
        "multiplier": float(multipliers[best]),
    }
    # Spans overlap, so they count as far fewer tests than there are of them.
    yield _Candidate(ratios[best] - math.log(2 * len(firsts)), kind.model_copy(update=found))
