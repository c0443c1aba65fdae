"""A small synthetic fleet that breaks the paper's assumptions, stepped a week at a time.

It shares no code with the product, and some of its effects are not of the form that the product fits: a
unit's own multiplier is lognormal, retirement is uniform, and a repair's fault shows after a uniform delay.
"""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np

from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.model.lifetimes.families import Weibull
from oppmaint_core.model.type_file import unit_type_from
from tests.drives import POLICY

TODAY = date(2026, 6, 30)
IDS = ("PUMP", "SEAL", "BOARD", "LAMP")
SHAPES, SCALES = np.array([3.0, 2.2, 1.0, 1.6]), np.array([2100.0, 2900, 9000, 6500])
_AUTHOR = Author("Bench 1", "")


def unknown_type(part_number="PUMP-1", **policy):
    """The seal is reached by taking the pump out."""
    components = [
        {"id": name, "cost": 40, "disassembly_hours": 0.2, "lifetime_source": "unknown"}
        | ({"remove_first": ["PUMP"]} if name == "SEAL" else {})
        for name in IDS
    ]
    return unit_type_from({"part_number": part_number, "policy": POLICY | policy, "component": components})


def true_type(life_factor=1):
    """With the true lifetimes given, or ones that are so many times as long."""
    stated = unknown_type()
    lives = (
        Weibull(shape=float(k), scale=float(scale * life_factor))
        for k, scale in zip(SHAPES, SCALES, strict=True)
    )
    given = (
        each.model_copy(update={"lifetime": life, "lifetime_source": "given"})
        for each, life in zip(stated.components, lives, strict=True)
    )
    return stated.model_copy(update={"components": tuple(given)})


def ago(days):
    return TODAY - timedelta(int(days))


@dataclass
class Fleet:
    units: int = 500
    years: int = 9
    # The standard deviation of the log of a unit's own multiplier.
    spread: float = 0
    sites: dict = field(default_factory=dict)
    # The chance of a fault within 40 days, for each piece that comes out.
    piece_fault: float = 0
    # Units are retired at any age between these years.
    retired_between: tuple = ()
    # The chance that the lamp dies with the board.
    lamp_dies_with_board: float = 0
    no_fault_a_year: float = 0
    # The original boards of units that were new between so many days ago fail ten times as often.
    bad_boards: tuple = ()
    # Every hazard is multiplied by the second figure in the last so many days.
    surge: tuple = (0, 1)
    # The share of returns whose parts are not on file.
    unnamed: float = 0
    life_factor: float = 1
    seed: int = 0

    def __post_init__(self):
        random = np.random.default_rng(self.seed)
        self.new_ago = random.integers(30, 365 * self.years, self.units)
        self.site = random.choice(list(self.sites) or [""], self.units)
        self.own = np.exp(self.spread * random.normal(size=self.units) - self.spread**2 / 2)
        self.own *= [self.sites.get(site, 1) for site in self.site]
        self.kept = 365 * random.uniform(*(self.retired_between or (99, 99)), self.units)
        self.ages, self.worse = np.zeros((self.units, 4)), np.ones((self.units, 4))
        if self.bad_boards:
            self.worse[(self.bad_boards[0] >= self.new_ago) & (self.new_ago > self.bad_boards[1]), 2] = 10
        self.fault_due = np.full((self.units, 4), -np.inf)
        self.jobs = [[] for _ in range(self.units)]
        for left in range(365 * self.years // 7 * 7, 0, -7):
            self._week(left, random)

    def _hazards(self, days):
        scales = SCALES * self.life_factor
        return (
            self.own[:, None]
            * self.worse
            * (((self.ages + days) / scales) ** SHAPES - (self.ages / scales) ** SHAPES)
        )

    def _week(self, left, random):
        days = np.clip(self.new_ago - left + 7, 0, 7)[:, None]
        hazards = self._hazards(days) * (self.surge[1] if left <= self.surge[0] else 1)
        failed = (random.exponential(size=hazards.shape) < hazards) | (self.fault_due > left - 7)
        failed[:, 3] |= failed[:, 2] & (random.random(self.units) < self.lamp_dies_with_board)
        back = failed.any(axis=1) | (random.random(self.units) < self.no_fault_a_year * days[:, 0] / 365)
        self.ages += days
        for unit in np.flatnonzero(back & (self.new_ago - left < self.kept)):
            named = random.random() >= self.unnamed
            self.jobs[unit].append((left - 7, tuple(np.array(IDS)[failed[unit]].tolist()), named))
            out = failed[unit] | [failed[unit, 1], False, False, False]
            self.ages[unit, failed[unit]], self.worse[unit, failed[unit]] = 0, 1
            spoilt = out & (random.random(4) < self.piece_fault)
            self.fault_due[unit] = np.where(spoilt, left - 7 - random.uniform(0, 40, 4), -np.inf)

    def chances(self, days=180):
        """Each unit's true chance of lasting from today, if no fault of a repair is on its way."""
        return np.exp(-self._hazards(days).sum(axis=1) * self.surge[1])

    def records(self, part_number="PUMP-1", until=0):
        """A list for each unit, as known so many days ago. Repairs are made at the customer's, at once."""
        units = []
        for number in np.flatnonzero(self.new_ago > until):
            facts = [(STAY, Stay(ago(self.new_ago[number]), ago(until), open=True))]
            for days, failed, named in self.jobs[number]:
                finding = "no fault" if not failed else "" if named else "other fault"
                facts += [(REPAIR, Repair(ago(days), failed * named, finding=finding))] * (days >= until)
            units.append([kind.record(_AUTHOR, part_number, f"U{number:04}", fact) for kind, fact in facts])
        return units

    def timelines(self, unit_type):
        return [
            replace(build_timeline(unit_type, records), traits={"Site": str(site)} if site else {})
            for records, site in zip(self.records(unit_type.part_number), self.site, strict=True)
        ]
