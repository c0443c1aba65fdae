"""Synthetic fleets of chillers, sound or with a known trouble, for testing early warning and fault hints.

They are simulated day by day, with hazards that no lifetime family of the program need fit.
"""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from scipy import stats

from oppmaint_core.model.type_file import unit_type_from
from tests.workshop import Workshop, on

LAST_DAY = date(2026, 9, 30)
SITES = ("Lyon", "Kassel", "Leeds", "Suzhou")
_AGES = np.arange(20 * 365 + 1) / 365
# Each component's cumulative hazard by its age in days.
_CUMULATIVE = {
    "PUMP": (_AGES / 7) ** 3,
    "BOARD": _AGES / 30,
    "VALVE": -stats.lognorm.logsf(_AGES, 0.6, scale=11),
    "FAN": (_AGES / 900) ** 0.5 + (_AGES / 9) ** 5,
    "SENSOR": (_AGES / 120) ** 0.7,
    "HEATER": (_AGES / 25) ** 1.5,
}
PARTS = tuple(_CUMULATIVE)
_DAILY = np.diff(list(_CUMULATIVE.values()))
_COMPLAINTS = {
    "en": {
        "PUMP": ("no flow", "grinding noise"),
        "BOARD": ("display blank", "error E41"),
        "VALVE": ("coolant leaking", "no flow"),
        "FAN": ("overheating", "grinding noise"),
        "SENSOR": ("error E14", "temperature drifts"),
        "HEATER": ("trips the breaker", "temperature drifts"),
        "": ("faulty", "see ticket", "not working"),
        "around": ("{}", "{} since Monday", "customer says {}", "urgent: {}"),
    },
    "fr": {
        "PUMP": ("pas de débit", "bruit de frottement"),
        "BOARD": ("écran éteint", "défaut E41"),
        "VALVE": ("fuite de réfrigérant", "pas de débit"),
        "FAN": ("surchauffe", "bruit de frottement"),
        "SENSOR": ("défaut E14", "la température dérive"),
        "HEATER": ("fait disjoncter", "la température dérive"),
        "": ("en panne", "voir fiche", "hors service"),
        "around": ("{}", "{} depuis lundi", "le client signale {}", "urgent : {}"),
    },
    "de": {
        "PUMP": ("kein Durchfluss", "Schleifgeräusch"),
        "BOARD": ("Anzeige dunkel", "Fehler E41"),
        "VALVE": ("Kühlmittelverlust", "kein Durchfluss"),
        "FAN": ("Gerät überhitzt", "Schleifgeräusch"),
        "SENSOR": ("Fehler E14", "Temperaturabweichung"),
        "HEATER": ("Sicherung löst aus", "Temperaturabweichung"),
        "": ("defekt", "siehe Meldung", "außer Betrieb"),
        "around": ("{}", "{} seit Montag", "laut Kunde {}", "dringend: {}"),
    },
    "zh": {
        "PUMP": ("没有流量", "有摩擦异响"),
        "BOARD": ("屏幕不亮", "报错E41"),
        "VALVE": ("冷却液泄漏", "没有流量"),
        "FAN": ("机器过热", "有摩擦异响"),
        "SENSOR": ("报错E14", "温度漂移"),
        "HEATER": ("空开跳闸", "温度漂移"),
        "": ("故障", "见工单", "不能用"),
        "around": ("{}", "周一开始{}", "客户反映{}", "紧急，{}"),
    },
}
LANGUAGES = tuple(_COMPLAINTS)
_TELLING = 0.7
_UNACCENTED = str.maketrans("éèêäöü", "eeeaou")

CHILLER = unit_type_from(
    {
        "part_number": "CH-40",
        "name": "Chiller",
        "currency": "EUR",
        "policy": {"logistic_cost": 700, "labour_rate": 60, "interest_rate": 0.1}
        | {"objective": "whole_life", "min_reliability": 0.8, "min_reliability_days": 180},
        "component": [
            {"id": name, "name": name.title(), "cost": cost, "disassembly_hours": 0.3}
            | {"lifetime_source": "unknown"}
            for name, cost in zip(PARTS, (140, 260, 45, 30, 18, 55), strict=True)
        ],
    }
)

# The paper's rule needs no preparing, which takes seconds.
QUICK_CHILLER = CHILLER.with_policy(
    CHILLER.policy.model_copy(update={"objective": "next_failure", "horizon_days": 730.0})
)


class Trouble(NamedTuple):
    """A component, or every one if it is "", fails `factor` times as often. Days count back from the last."""

    part: str
    factor: float
    since: int = 0
    until: int = 0


@dataclass(frozen=True)
class World:
    units: int = 600
    years: int = 8
    # True if all units were new on the first day.
    one_cohort: bool = False
    # The variances of each unit's own multiplier, and of each month's.
    unit_variance: float = 0.0
    month_variance: float = 0.0
    # The chance that a repair causes a fault, which shows within weeks.
    repair_fault: float = 0.0
    no_fault_a_year: float = 0.0
    # Units leave with no record, after about this many years.
    retire_years: float = 0.0
    # In the original parts of the units that were new in its period.
    batch: Trouble | None = None
    # In the replacements that were fitted in its period, which have the lot "BAD".
    lot: Trouble | None = None
    # At the first of the sites.
    site: Trouble | None = None
    surge: Trouble | None = None
    # The factor is the chance of a fault for the repairs of its period.
    careless: Trouble | None = None
    # So many units came back with no fault every few weeks in the last year.
    rogues: int = 0
    languages: tuple[str, ...] = ("en",)
    # The chance of a slip of typing in each complaint.
    slips: float = 0.0


class Job(NamedTuple):
    serial: str
    received: date
    shipped: date | None
    complaint: str
    # It is empty if there was no fault.
    part: str
    lot: str
    # For each of PARTS, its age, and its true chance given the complaint and the ages.
    ages: list[float]
    chances: np.ndarray


@dataclass
class Fleet:
    # Each unit's serial, first shipment and site.
    sales: list = field(default_factory=list)
    jobs: list = field(default_factory=list)
    batch: set = field(default_factory=set)
    rogues: set = field(default_factory=set)

    def import_into(self, store, until=LAST_DAY, unit_type=CHILLER, *, with_sales=True):
        """Import the job log and the sales list as they stood on a day."""
        jobs = ["RMA No,Serial No,Date Received,Date Shipped,Fault Description,Part No,Lot"]
        for number, job in enumerate(self.jobs):
            done = job.shipped is not None and job.shipped <= until
            work = (
                f'{job.shipped},"{job.complaint}",{job.part},{job.lot}' if done else f',"{job.complaint}",,'
            )
            jobs += [f"R{number},{job.serial},{job.received},{work}"] * (job.received <= until)
        sales = ["Serial No,First Ship Date,Site"]
        sales += [f"{serial},{day},{site}" for serial, day, site in self.sales if day <= until]
        files = [jobs, sales] if with_sales else [jobs]
        Workshop(store, unit_type).take(*map("\n".join, files), as_of=(until - on(0)).days)
        return store


def _factors(trouble, days_ago=None):
    """Give each part's factor on a day, or at any time."""
    if trouble is None or not (days_ago is None or trouble.until <= days_ago < trouble.since):
        return np.ones(len(PARTS))
    return np.array([trouble.factor if trouble.part in ("", name) else 1.0 for name in PARTS])


def _gamma(rng, variance, size):
    return rng.gamma(1 / variance, variance, size) if variance else np.ones(size)


def simulate(world, seed):
    rng, count, span = np.random.default_rng(seed), world.units, 365 * world.years
    new = np.full(count, span) if world.one_cohort else rng.integers(10, span, count)
    sites, serials = rng.integers(len(SITES), size=count), [f"CH{n + 1:05}" for n in range(count)]
    own = _gamma(rng, world.unit_variance, count)[:, None] * np.where(sites[:, None], 1, _factors(world.site))
    of_part = np.array([_factors(world.batch, days_ago) for days_ago in new])
    gone = (
        new - 365 * world.retire_years * rng.weibull(2, count) if world.retire_years else np.full(count, -1)
    )
    rogues = np.flatnonzero(new > 730)[: world.rogues]
    fleet = Fleet(
        sales=[
            (s, LAST_DAY - timedelta(int(d)), SITES[k]) for s, d, k in zip(serials, new, sites, strict=True)
        ],
        batch={serials[n] for n in np.flatnonzero(of_part.max(axis=1) > 1)},
        rogues={serials[n] for n in rogues},
    )
    months, no_fault = (
        _gamma(rng, world.month_variance, span // 30 + 1),
        np.full(count, world.no_fault_a_year),
    )
    ages, out_since, flaw_due = np.zeros((count, len(PARTS)), int), new.copy(), np.full(count, -1)
    for days_ago in range(span - 1, -1, -1):
        no_fault[rogues] = 18 if days_ago < 365 else world.no_fault_a_year
        running = (out_since > days_ago) & (gone < days_ago)
        level = months[days_ago // 30] * _factors(world.surge, days_ago)
        hazards = _DAILY[np.arange(len(PARTS)), ages] * own * of_part * level
        ages += running[:, None]
        luck, of_unit = rng.random(count), hazards.sum(axis=1)
        faulty = (luck < of_unit) | (flaw_due == days_ago)
        for unit in np.flatnonzero(running & (faulty | (luck > 1 - no_fault / 365))):
            part = rng.choice(len(PARTS), p=hazards[unit] / of_unit[unit]) if faulty[unit] else None
            out_since[unit] = shipped = days_ago - rng.integers(3, 25)
            lot, on_arrival = "", ages[unit].astype(float).tolist()
            if part is not None:
                ages[unit, part], of_part[unit, part] = 0, _factors(world.lot, shipped)[part]
                lot = "BAD" if of_part[unit, part] > 1 else f"L{PARTS[part][0]}{shipped // 120 + 1}"
            careless = world.careless and world.careless.until <= shipped < world.careless.since
            flawed = rng.random() < (world.careless.factor if careless else world.repair_fault)
            flaw_due[unit] = shipped - 1 - int(rng.exponential(20)) if flawed else -1
            name = "" if part is None else PARTS[part]
            complaint, odds = _complaint(world, rng, name)
            days = (
                LAST_DAY - timedelta(days_ago),
                LAST_DAY - timedelta(int(shipped)) if shipped >= 0 else None,
            )
            chances = odds * hazards[unit] / (odds @ hazards[unit])
            fleet.jobs.append(Job(serials[unit], *days, complaint, name, lot, on_arrival, chances))
    return fleet


def _complaint(world, rng, part):
    """Word a complaint, and give its likelihood under each part."""
    texts = _COMPLAINTS[rng.choice(world.languages)]
    said = rng.choice(texts[part if rng.random() < _TELLING else ""])
    odds = np.array([float(said in texts[name] or said in texts[""]) for name in PARTS])
    text = rng.choice(texts["around"]).format(said)
    if rng.random() < world.slips:
        at = rng.integers(len(text) - 1)
        swapped = text[:at] + text[at + 1] + text[at] + text[at + 2 :]
        text = rng.choice([text[:at] + text[at + 1 :], swapped, text.translate(_UNACCENTED).upper()])
    return str(text), odds
