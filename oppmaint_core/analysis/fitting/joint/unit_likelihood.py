"""The likelihood of each unit's record, given the hazard of wear, with its gradient.

A unit comes back at the rate z·(wear) + (faults from its last repair). Its frailty z has a gamma
distribution, which is integrated by Gauss-Hermite quadrature. It may have been retired at any time since it
was last seen, which is integrated out too, as in the Pareto/NBD model of customers who leave silently.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from oppmaint_core.analysis.fitting.history.tables import History, sums
from oppmaint_core.analysis.fitting.joint.cells import SILENCE_WEIGHTS, Suspects
from oppmaint_core.arrays import Floats

_SCORES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(9)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()
_STEP = 1e-4
_TINY = 1e-300


class UnitEffects(NamedTuple):
    """The effects that concern whole units. A size of 0 means that there is no such effect."""

    unit_variance: float = 0.0
    # The cumulative hazard of retirement at `UnitLikelihood.reference_days`.
    retired: float = 0.0
    # The cumulative hazards of three kinds of fault: one for each piece that came out, in that piece; one
    # for the repair, in any piece that came out; and one for the repair, anywhere in the unit.
    piece_fault: float = 0.0
    nearby_fault: float = 0.0
    remote_fault: float = 0.0
    retirement_shape: float = 2.0
    delay_days: float = 30.0
    delay_shape: float = 1.0
    no_fault_rate: float = 0.0

    @property
    def faults(self) -> Floats:
        return np.array([self.piece_fault, self.nearby_fault, self.remote_fault])


@dataclass(frozen=True)
class UnitPosterior:
    loglik: float
    # For each stretch of each unit: the chance that it was in service, and the mean of that times z.
    in_service: Floats
    exposed: Floats
    # For each event: the derivatives of the log-likelihood by its rate of wear, and by its rate of faults.
    by_wear: Floats
    by_fault: Floats
    # The derivatives by the logarithm of each of the `UnitEffects`.
    gradient: Floats
    # For each unit: the chance that it is in service still, and the mean and variance of z if it is.
    still_in_service: Floats
    frailty: Floats
    frailty_variance: Floats


def _frailties(variance: float) -> Floats:
    nodes = special.gammaincinv(1 / variance, special.ndtr(_SCORES))
    return np.asarray(nodes / (nodes @ _WEIGHTS))


def _shown(days: Floats, effects: UnitEffects) -> Floats:
    """Give the share of faults that has shown by these days, and its derivatives by the delay's logs."""
    scaled = (days / effects.delay_days) ** effects.delay_shape
    left = np.exp(-scaled)
    return np.array([1 - left, -effects.delay_shape * scaled * left, special.xlogy(scaled, scaled) * left])


class UnitLikelihood:
    """This holds all that does not change while the parameters are sought."""

    def __init__(self, history: History, suspects: Suspects, edges: Floats) -> None:
        visits, units = history.visits, history.units
        self.edges, self.reference_days = edges, max(float(np.quantile(units.end, 0.9)), 1.0)
        self.weights, self._event_units = visits.faulty[suspects.visits], visits.unit[suspects.visits]
        self._returned, self._firsts = np.unique(self._event_units, return_index=True)
        self._watched_days = np.diff(np.maximum(edges - units.watched_from[:, None], 0), prepend=0)
        self.no_fault_returns = float((visits.no_fault & history.watched_visits).sum())

        # A piece's part in each kind of fault. A remote fault strikes where failures usually do.
        previous, component = suspects.previous, history.lives.component[suspects.life]
        usual = np.minimum(visits.failed, 1).sum(axis=0) + 0.5
        usual /= usual.sum() * np.array([each.quantity for each in history.unit_type.components])
        pieces_out = np.maximum(visits.pieces_out[previous], 1)[suspects.event]
        strikes = np.array([suspects.touched, suspects.touched / pieces_out, usual[component]])
        self.strikes = strikes * suspects.count * (previous >= 0)[suspects.event]
        self._event_strikes = np.array([suspects.by_event(kind) for kind in self.strikes])
        days_since = np.maximum(visits.clock[suspects.visits] - visits.clock[previous], 1)
        self._days_since, self._since_place = np.unique(days_since, return_inverse=True)

        repairs = np.flatnonzero((visits.pieces_out > 0) & (visits.clock >= units.watched_from[visits.unit]))
        unit, clock = visits.unit[repairs], visits.clock[repairs]
        until = np.where(np.roll(unit, -1) == unit, np.roll(clock, -1), -1)
        self.repairs, self._last_seen = repairs, history.last_seen
        self._days_after, place = np.unique(
            np.where(until > clock, until, units.end[unit]) - clock, return_inverse=True
        )
        kinds = visits.pieces_out[repairs], np.ones(len(repairs)), np.ones(len(repairs))
        self._kinds, self._place = np.array(kinds), place
        self._chances = np.array([sums(place, k, len(self._days_after)) for k in kinds])

    def _delays(self, effects: UnitEffects) -> Floats:
        """Give the share of faults that shows on the very day of each event, with its derivatives."""
        shares = _shown(self._days_since, effects) - _shown(self._days_since - 1, effects)
        return shares.take(self._since_place, axis=1)

    def fault_terms(self, effects: UnitEffects) -> tuple[Floats, Floats]:
        """Give, for each kind of fault at a size of 1, the rate at each event and the faults expected."""
        shown = _shown(self._days_after, effects)[0]
        return self._event_strikes * self._delays(effects)[0], self._chances @ shown

    def faults_expected(self, effects: UnitEffects) -> Floats:
        """Give the faults that each of the `repairs` should have shown by now."""
        return np.asarray(effects.faults @ self._kinds * _shown(self._days_after, effects)[0][self._place])

    def _retiring(self, effects: UnitEffects) -> Floats:
        """Give the log chance that each unit was retired by the end of each stretch, and not before it.

        The last stretch stands for its not being retired. Two more layers hold the derivatives, by the logs
        of the retirement's size and shape.
        """
        if not effects.retired:
            logs = np.zeros((3, *self.edges.T.shape))
            logs[0, :-1] = -np.inf
            return logs
        days = np.maximum(np.vstack((self._last_seen, self.edges.T)), 1e-3)
        powers = effects.retirement_shape * np.log(days / self.reference_days)
        hazards = effects.retired * np.exp(powers)
        lasting = -np.array([hazards, hazards, hazards * powers])
        # Before the log begins nothing else could be seen, so that chance is exact.
        rise = lasting[:, 0] - lasting[:, 1]
        gone = -np.expm1(-rise[0]) + _TINY
        unwatched = lasting[:, 0] + [np.log(gone), *(rise[1:] * (1 - gone) / gone)]
        widths = SILENCE_WEIGHTS[:, None] * (days[-1] - days[1]) / days[2:-1]
        density = np.log(widths * effects.retirement_shape * hazards[2:-1] + _TINY)
        at_nodes = lasting[:, 2:-1] + [density, np.ones(density.shape), 1 + powers[2:-1]]
        return np.concatenate((unwatched[:, None], at_nodes, lasting[:, -1:]), axis=1)

    def posterior(self, exposure: Floats, wear: Floats, effects: UnitEffects) -> UnitPosterior:
        """`exposure` is the cumulative hazard of wear in each stretch, and `wear` its rate at each event."""
        variance, sizes = effects.unit_variance, effects.faults
        frailty, prior = (_frailties(variance), _WEIGHTS) if variance else (np.ones(1), np.ones(1))
        delays, after = self._delays(effects), _shown(self._days_after, effects)
        strikes, chances = sizes @ self._event_strikes, sizes @ self._chances

        # The axes are the stretch in which the unit was retired, the node of z, and the unit or event.
        rates = frailty[:, None] * wear + strikes * delays[0] + _TINY
        retiring, days = self._retiring(effects), self._watched_days.T
        logs = np.repeat(np.log(prior)[:, None], len(exposure), axis=1)
        if len(wear):
            logs[:, self._returned] += np.add.reduceat(np.log(rates) * self.weights, self._firsts, axis=1)
        exposed_until = np.ascontiguousarray(exposure.T).cumsum(axis=0)
        # This is the largest array by far, so it is worked on in place and summed before it is scaled.
        odds = exposed_until[:, None] * -frailty[:, None]
        odds += logs
        odds += (retiring[0] - effects.no_fault_rate * days.cumsum(axis=0))[:, None]
        peak = odds.max(axis=(0, 1))
        odds -= peak
        np.exp(odds, out=odds)
        # For each stretch, the chance of retiring in it, and that times the mean of z and of its square.
        moments = (frailty ** np.arange(3)[:, None] @ odds).transpose(1, 0, 2)
        total = moments[0].sum(axis=0)
        moments /= total
        in_service, exposed = moments[:2, ::-1].cumsum(axis=1)[:, ::-1]

        by_rate = (odds.sum(axis=0) / total).take(self._event_units, axis=1) * self.weights / rates
        by_fault = by_rate.sum(axis=0)
        by_frailty = by_rate @ wear - (odds @ (exposed_until / total)[..., None]).sum(axis=(0, 2))
        by_size, by_shape = (retiring[1:] * moments[0]).sum(axis=(1, 2))
        watched = float((in_service * days).sum())
        gradient = (
            by_frailty @ (_frailties(variance * (1 + _STEP)) - frailty) / _STEP if variance else 0.0,
            by_size,
            *(sizes * (self._event_strikes @ (by_fault * delays[0]) - self._chances @ after[0])),
            by_shape,
            *(delays[1:] @ (by_fault * strikes) - after[1:] @ chances),
            self.no_fault_returns - effects.no_fault_rate * watched,
        )
        loglik = (peak + np.log(total)).sum() - after[0] @ chances
        loglik += special.xlogy(self.no_fault_returns, effects.no_fault_rate + _TINY)
        kept, first, second = moments[:, -1] + _TINY
        return UnitPosterior(
            float(loglik),
            in_service.T,
            exposed.T,
            frailty @ by_rate,
            by_fault,
            np.array(gradient),
            kept,
            first / kept,
            np.maximum(second / kept - (first / kept) ** 2, 0),
        )
