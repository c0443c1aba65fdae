"""Fills in what a log leaves open: which of several pieces was replaced, and how old the first parts were.

Both are drawn from their posterior by Metropolis steps, as in stochastic EM. Taking the oldest piece for the
one that failed, as the records do, would make a part that fails at random seem to wear out.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from oppmaint_core.analysis.fitting.history.tables import AgeBasis, Lives
from oppmaint_core.analysis.fitting.joint.cells import YOUNGEST
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.formatting import DAYS_PER_YEAR

# A unit of unknown age may have run for up to this long before its records begin.
_UNKNOWN_YEARS = 15
_SWEEPS = 8
_MOST_RENEWALS = 30


@dataclass(frozen=True)
class WeibullWear:
    """A Weibull lifetime for each component, and the fault that fitting a piece may cause."""

    shapes: Floats
    log_scales: Floats
    fault: float = 0.0
    delay_days: float = 30.0

    def drawn(self, components: Indices, random: np.random.Generator) -> Floats:
        """Draw a life for each of these components."""
        logs = self.log_scales[components] - random.gumbel(size=len(components)) / self.shapes[components]
        return np.exp(np.minimum(logs, 50))

    def loglik(self, lives: Lives, new_at: Floats, ended_at: Floats, failed: Flags) -> Floats:
        """Give the log-likelihood of each life, had it begun and ended so."""
        shape, log_scale = self.shapes[lives.component], self.log_scales[lives.component]
        ages = np.maximum(np.array([np.minimum(lives.watched_at, ended_at), ended_at]) - new_at, YOUNGEST)
        first, last = np.exp(np.clip(shape * (np.log(ages) - log_scale), -200, 200))
        faults = self.fault * ~lives.original * np.exp(-ages[1] / self.delay_days)
        return np.asarray(
            first - last + faults + failed * np.log(shape * last / ages[1] + faults / self.delay_days)
        )


def in_doubt(lives: Lives) -> Flags:
    return lives.exchangeable | (lives.age >= AgeBasis.BOUNDED)


def imputed(lives: Lives, wear: WeibullWear, random: np.random.Generator) -> Lives:
    """Move on from these lives to another plausible account of them. Each row must be one part."""
    rows = np.flatnonzero(in_doubt(lives))
    if not len(rows):
        return lives
    doubtful, first = lives.rows(rows), _FirstReturns.of(lives, rows)
    for _ in range(_SWEEPS):
        _redraw_ages(doubtful, first, wear, random)
        _exchange_ends(doubtful, wear, random)
    columns = {name: getattr(lives, name).copy() for name in ("new_at", "ended_at", "failed", "running")}
    for name, column in columns.items():
        column[rows] = getattr(doubtful, name)
    return replace(lives, **columns)


def _accepted(gain: Floats, random: np.random.Generator) -> Flags:
    return gain > -random.exponential(size=len(gain))


class _FirstReturns(NamedTuple):
    """What is known of units that came on file by coming back. There is an entry for each life."""

    # A component that had failed then, or -1.
    component: Indices
    # For how many days before that the log would have shown a repair.
    quiet_days: Floats

    @classmethod
    def of(cls, lives: Lives, rows: Indices) -> "_FirstReturns":
        fitted = lives.rows(~lives.original & (lives.day > 0))
        first, count = fitted.rows(fitted.fitted_at == 0), lives.unit.max() + 1
        component, quiet_days = np.full(count, -1), np.zeros(count)
        component[first.unit] = first.component
        quiet_days[first.unit] = first.day - fitted.day.min(initial=1e9)
        return cls(component[lives.unit[rows]], quiet_days[lives.unit[rows]])


def _redraw_ages(lives: Lives, first: _FirstReturns, wear: WeibullWear, random: np.random.Generator) -> None:
    """Propose each unknown age by simulating the renewals before the log begins."""
    rows = np.flatnonzero(lives.age >= AgeBasis.BOUNDED)
    vague, failed = lives.rows(rows), first.component[rows]
    is_blind, most = vague.age == AgeBasis.UNKNOWN, _UNKNOWN_YEARS * DAYS_PER_YEAR
    # A unit of unknown age is probably about as old as the part lasts that first brought it back.
    earlier = wear.drawn(failed, random)
    earlier = np.where((failed < 0) | (earlier > most), random.uniform(0, most, len(rows)), earlier)
    vague = replace(vague, watched_at=vague.watched_at - is_blind * first.quiet_days[rows])
    new_at, renewing = -earlier * is_blind, np.arange(len(rows))
    for _ in range(_MOST_RENEWALS):
        fails_at = new_at[renewing] + wear.drawn(vague.component[renewing], random)
        in_time = fails_at < np.minimum(vague.watched_at, vague.ended_at)[renewing]
        if not len(renewing := renewing[in_time]):
            break
        new_at[renewing] = fails_at[in_time]
    now, then = (wear.loglik(vague, each, vague.ended_at, vague.failed) for each in (vague.new_at, new_at))
    taken = _accepted(then - now, random) | (is_blind & (vague.new_at == 0))
    lives.new_at[rows[taken]] = np.floor(new_at[taken])


def _exchange_ends(lives: Lives, wear: WeibullWear, random: np.random.Generator) -> None:
    """Pair the pieces of each component in a unit at random, and propose that each ended as the other did."""
    rows = np.flatnonzero(lives.exchangeable)
    group = lives.unit * len(wear.shapes) + lives.component
    rows = rows[np.argsort(group[rows] + random.random(len(rows)))][random.integers(2) :]
    pairs = rows[: len(rows) // 2 * 2].reshape(-1, 2).T
    together = (lives.fitted_at[pairs] < lives.ended_at[pairs[::-1]]) | lives.running[pairs[::-1]]
    differ = np.diff(lives.ended_at[pairs], axis=0)[0] != 0
    pairs = pairs[:, (group[pairs[0]] == group[pairs[1]]) & together.all(axis=0) & differ]
    own, other = pairs.ravel(), pairs[::-1].ravel()
    paired = lives.rows(own)
    now, then = (wear.loglik(paired, paired.new_at, lives.ended_at[x], lives.failed[x]) for x in (own, other))
    taken = np.tile(_accepted((then - now).reshape(2, -1).sum(axis=0), random), 2)
    for column in (lives.ended_at, lives.failed, lives.running):
        column[own[taken]] = column[other[taken]]
