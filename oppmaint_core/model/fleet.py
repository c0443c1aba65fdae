"""All that history has taught about a unit type beyond its lifetimes, as a type file stores it.

The model is one of proportional hazards with competing risks. A piece's hazard is that of its lifetime times
a multiplier, and a repair adds a hazard that fades. Every default here means that there is no such effect.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field, StrictInt

from oppmaint_core.model.fields import ComponentId, Days
from oppmaint_core.model.lifetimes.deferred import np
from oppmaint_core.schema import Frozen, Number

if TYPE_CHECKING:
    from oppmaint_core.arrays import Floats

Chance = Annotated[Number, Field(ge=0, lt=1)]
Multiplier = Annotated[Number, Field(ge=1e-6, le=1e6)]
Count = Annotated[StrictInt, Field(ge=0)]
_Shape = Annotated[Number, Field(ge=0.05, le=50)]
_Size = Annotated[Number, Field(ge=0, le=1e9)]

YEAR_DAYS = 365.25
# A chance that misses by less than this is near enough.
LEAST_MISS = 0.03
# It takes this many recent repairs to confirm a chance.
ENOUGH_REPAIRS = 200
_Z_90 = 1.645
# No record tests a saving. On simulated fleets that break the model, its log errs by up to about this much.
SAVING_ERROR = 0.3

State = Literal["checked", "too_little_history", "does_not_match"]
# The likeliest reason why predictions do not match the record.
Cause = Literal["not_learnt", "no_parts", "only_returned", "more_returns", "fewer_returns", "unsteady"]


class RepairFault(Frozen):
    """A new fault that a repair may cause. It brings the unit back after a Weibull-distributed delay.

    Hazards add up, so the chance of no such fault from n pieces by day t is exp(-n * hazard_by(t)).
    """

    chance: Chance = 0.0
    # The 90 % range of the chance.
    low: Chance = 0.0
    high: Chance = 0.0
    delay_days: Days = 30.0
    delay_shape: _Shape = 1.0

    @property
    def hazard(self) -> float:
        """Give the cumulative hazard once every such fault has shown."""
        return -math.log1p(-self.chance)

    def hazard_by(self, days: Floats) -> Floats:
        """Give the cumulative hazard after these days in service since the repair."""
        with np.errstate(over="ignore"):  # a part that never fails may be followed for ever
            return -self.hazard * np.expm1(-((days / self.delay_days) ** self.delay_shape))

    def days_at_hazard(self, hazard: Floats) -> Floats:
        """Give the inverse of `hazard_by`. It is infinite for a hazard that is never reached."""
        with np.errstate(divide="ignore", invalid="ignore"):
            shown = np.fmin(hazard / self.hazard, 1.0)
            return self.delay_days * (-np.log1p(-shown)) ** (1 / self.delay_shape)

    def share_shown(self, days: float) -> float:
        """Give the share of such faults that show within these days."""
        return -math.expm1(-((days / self.delay_days) ** self.delay_shape))


class Retirement(Frozen):
    """Units are retired without any record of it. Their days in service until then follow a Weibull."""

    shape: _Shape
    scale_days: Annotated[Number, Field(gt=0, le=1e9)]

    def hazard_by(self, days: Floats) -> Floats:
        """Give -ln of the chance that a unit is kept for this many days in service."""
        return (days / self.scale_days) ** self.shape

    def days_at_hazard(self, hazard: Floats) -> Floats:
        return self.scale_days * hazard ** (1 / self.shape)


class Pair(Frozen):
    """When a piece of `cause` fails, one piece of `victim` dies with it with this chance."""

    cause: ComponentId
    victim: ComponentId
    chance: Annotated[Number, Field(ge=0, le=1)]


class Difference(Frozen):
    """A group of units, or of one component's parts, that fails more or less than its ages explain."""

    # What defines the group. "trait" is a column of the user's files, such as the site. "built" is the day on
    # which the unit was new, and "fitted" the day on which a part went in. So for one component, "built"
    # concerns its original parts and "fitted" its spares. "supplied" concerns both.
    by: Literal["trait", "built", "fitted", "supplied", "part_number", "lot"]
    # With None it concerns all of a unit's parts.
    component: ComponentId | None = None
    trait: str = ""
    value: str = ""
    # The group's period. None leaves it open on that side.
    first: date | None = None
    last: date | None = None
    multiplier: Multiplier = 1.0
    # True if it holds for the part that would be fitted today.
    current: bool = False


class LevelPeriod(Frozen):
    """A period in which all hazards were multiplied by one `level`. The latest has no last day."""

    last: date | None = None
    level: Multiplier


class Season(Frozen):
    """A seasonal multiplier of every hazard: a cosine about 1, with a period of a year."""

    # The cosine's amplitude, and a day on which it is at its highest.
    swing: Chance
    peak: date
    # The seasonal factor that `FleetBehaviour.level` already includes, for the months after the history ends.
    in_level: Multiplier = 1.0

    def mean(self, after: float, days: float) -> float:
        """Give the mean multiplier over `days` from the day `after`, numbered as by date.toordinal."""
        turn = 2 * math.pi / YEAR_DAYS
        first, last = (turn * (after + each - self.peak.toordinal()) for each in (0, days))
        return 1 + self.swing * (math.sin(last) - math.sin(first)) / (last - first)


class UnitRisk(Frozen):
    """How one unit differs from its type's lifetimes: a multiplier of each piece's hazard.

    A key is a piece's id, or a component's bare id for all of its pieces. Any other piece has `overall`.
    """

    overall: Multiplier = 1.0
    # For the part that is fitted now, and for a new one in its place.
    kept: Mapping[str, Multiplier] = Field(default_factory=dict)
    renewed: Mapping[str, Multiplier] = Field(default_factory=dict)
    # How long the unit has been in service, which tells how near it is to retirement.
    running_days: _Size = 0.0

    def of_kept(self, piece_id: str, component_id: str) -> float:
        return self.kept.get(piece_id, self.kept.get(component_id, self.overall))

    def of_renewed(self, piece_id: str, component_id: str) -> float:
        return self.renewed.get(piece_id, self.renewed.get(component_id, self.overall))


class RecordCheck(Frozen):
    """The result of the back-test, which compares the type's predictions with what then happened."""

    state: State = "too_little_history"
    cause: Cause | None = None
    # The last day that the history covered.
    known_until: date | None = None
    # Of this many recent repairs, `came_back` were back with a fault within `days`. `said` were predicted.
    repairs: Count = 0
    came_back: Count = 0
    said: _Size = 0.0
    days: Days = 180.0
    # Returns with a fault in the back-test's latest period, and how many were expected, with a 90 % range.
    returns: Count = 0
    returns_expected: _Size = 0.0
    returns_low: Count = 0
    returns_high: Count = 0
    period_days: Days = 180.0
    # The standard deviation of ln(returns in half a year), beyond sampling noise.
    forecast_spread: Annotated[Number, Field(ge=0, le=10)] = 0.0
    # 9 times in 10, the true hazard is within a factor of exp(margin) of the stated one.
    margin: Annotated[Number, Field(ge=0, le=10)] = 0.0
    # Set when repairs themselves put the floor out of reach: a floor that most repairs can meet.
    reachable_floor: Chance | None = None

    @property
    def returns_are_in_range(self) -> bool:
        return self.returns_low <= self.returns <= self.returns_high

    @property
    def miss(self) -> Literal["too_high", "too_low"] | None:
        """Tell which way the chances missed, if by enough to matter, and by more than luck 9 times in 10."""
        share = (self.came_back + self.said) / 2 / max(self.repairs, 1)
        luck = _Z_90 * math.sqrt(max(self.repairs * share * (1 - share), 1))
        if abs(self.came_back - self.said) <= max(luck, LEAST_MISS * self.repairs):
            return None
        return "too_high" if self.came_back > self.said else "too_low"


class FleetBehaviour(Frozen):
    """How real units depart from the lifetimes, which are those of an average unit over all history."""

    # How many returns it was learnt from. None if nothing is learnt, and only `check` is filled in.
    returns: Count | None = None
    # One fault may come from the repair as a whole, and one from each piece that comes out in it.
    repair_fault: RepairFault = RepairFault.model_construct()
    piece_fault: RepairFault = RepairFault.model_construct()
    # The multipliers for a returned unit with no records of its own. They include the present `level`.
    typical: UnitRisk = UnitRisk.model_construct()
    # The multiplier of an average unit's hazards today.
    level: Multiplier = 1.0
    season: Season | None = None
    # The variance of a unit's frailty: its own hidden multiplier, gamma-distributed with a mean of 1.
    unit_variance: Annotated[Number, Field(ge=0, le=100)] = 0.0
    retirement: Retirement | None = None
    pairs: tuple[Pair, ...] = ()
    differences: tuple[Difference, ...] = ()
    # The past levels, against which a unit's own record is judged.
    periods: tuple[LevelPeriod, ...] = ()
    # The rate for each unit in service. Such returns do not lower the chance of lasting.
    no_fault_returns_a_year: _Size = 0.0
    check: RecordCheck = RecordCheck.model_construct()

    @property
    def is_learnt(self) -> bool:
        return self.returns is not None

    def level_during(self, after: date, days: float) -> float:
        """Give the mean level over `days` from the day `after`, adjusted for the season."""
        season = self.season
        return self.level * season.mean(after.toordinal(), days) / season.in_level if season else self.level

    @property
    def _own_margin(self) -> float:
        """Give the 90 % bound on the log of a unit's own multiplier, as one return leaves it in doubt."""
        return _Z_90 * math.sqrt(math.log1p(self.unit_variance / (1 + self.unit_variance)))

    def saving_range(self, later: float) -> tuple[float, float] | None:
        """Give the 90 % range of what a repair saves on later returns, or None if no record bears on it."""
        if not self.check.repairs:
            return None
        factor = math.exp(math.hypot(self.check.margin, self._own_margin, SAVING_ERROR))
        return min(later / factor, later * factor), max(later / factor, later * factor)

    def chance_range(self, chance: float, pieces_out: int, days: float) -> tuple[float, float]:
        """Give the 90 % range of a stated chance of lasting `days`, after a repair that took pieces out.

        The hazard's errors are added in quadrature: the back-test's margin, and those of the two faults.
        """
        if not 0 < chance < 1:
            return chance, chance
        hazard, margin, piece, repair = (
            -math.log(chance),
            self.check.margin,
            self.piece_fault,
            self.repair_fault,
        )
        pieces, repairs = pieces_out * piece.share_shown(days), repair.share_shown(days)
        wear = max(hazard - pieces * piece.hazard - repairs * repair.hazard, 0)

        def doubt(sign: int, piece_limit: float, repair_limit: float) -> float:
            return math.hypot(
                hazard * math.expm1(sign * margin),
                wear * math.expm1(sign * self._own_margin),
                pieces * max(sign * (piece_limit - piece.chance), 0),
                repairs * max(sign * (repair_limit - repair.chance), 0),
            )

        more, less = doubt(1, piece.high, repair.high), doubt(-1, piece.low, repair.low)
        return math.exp(-hazard - more), math.exp(-max(hazard - less, hazard / 10))
