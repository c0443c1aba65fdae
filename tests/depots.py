"""A synthetic depot that works by advance exchange, and its exports as three ERP systems would write them.

A failed unit is swapped for one from the shelf, travels to the workshop, is repaired, and goes on the shelf.
The fan's part number was superseded in 2021. A few jobs name their part only in their text.
"""

import csv
import heapq
import random
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

LOG_FROM, AS_OF, SUPERSEDED_ON = date(2016, 1, 1), date(2025, 6, 30), date(2021, 1, 1)
FAN, OLD_FAN, RELAY, BATTERY, INVERTER, FUSE, CAPACITOR, PASTE = (
    *("710020", "710010", "710030", "710040", "720010", "710050", "710060", "790000"),
)
# Each has its level, pieces, price, Weibull shape and scale in days, and its name in English and German.
PARTS = {
    FAN: (1, 1, 40, 3.0, 2400, "AXIAL FAN 24V", "AXIALLÜFTER 24V"),
    RELAY: (1, 1, 22, 2.5, 4500, "RELAY 16A", "RELAIS 16A"),
    BATTERY: (1, 1, 5, 5.0, 3200, "BACKUP BATTERY 3V", "PUFFERBATTERIE 3V"),
    INVERTER: (1, 1, 900, None, None, "INVERTER ASSY", "BG WECHSELRICHTER"),
    FUSE: (2, 1, 12, 1.0, 20000, "FUSE 63A", "SICHERUNG 63A"),
    CAPACITOR: (2, 2, 60, 3.5, 5000, "CAPACITOR 4700UF", "ELKO 4700UF"),
}
_WORDS = {FAN: ("fan", "Lüfter"), RELAY: ("relay", "Relais"), BATTERY: ("batt", "Batterie")}
_PIECES = [part for part, (_, pieces, _, shape, *_) in PARTS.items() if shape for _ in range(pieces)]


class Order(NamedTuple):
    number: int
    model: str
    serial: str
    received: date
    finished: date
    # The part that its text names, "none" if no fault was found, "cancelled", or nothing.
    text: str
    # Each has its day, part and pieces, which are negative for a reversal.
    movements: list


@dataclass
class _Unit:
    serial: str
    lives: list
    ages: list = field(default_factory=lambda: [0] * len(_PIECES))
    # The log has its whole life.
    is_determined: bool = True


class Depot:
    def __init__(self, types=2, systems=40, seed=1, until=AS_OF):
        self._random, self.until = random.Random(seed), until
        self.models = [str(5100000 + 100 * number) for number in range(types)]
        self.base, self.swaps, self.orders = [], [], []
        # By serial, the age of each component that has one piece, on the last day.
        self.ages = {}
        for model in self.models:
            self._run(model, systems)
        self.orders.sort(key=lambda order: order.received)
        self.swaps.sort()

    def _life(self, part):
        return 1 + int(self._random.weibullvariate(*PARTS[part][4:2:-1]))

    def _run(self, model, systems):
        rng, units, shelf, due = self._random, [], [], []

        def install(day, system):
            if shelf and shelf[0][0] <= day:
                unit = heapq.heappop(shelf)[2]
            else:
                unit = _Unit(f"U{model[2:5]}-{len(units):04}", list(map(self._life, _PIECES)))
                unit.is_determined = day >= LOG_FROM
                units.append(unit)
                self.base.append((model, unit.serial, day, system))
            left = min(life - age for life, age in zip(unit.lives, unit.ages, strict=True))
            days = min(left, 1 + int(rng.expovariate(1 / 9000)))
            heapq.heappush(due, (day + timedelta(days), system, day, unit))
            return unit

        for number in range(systems):
            install(date(2013, 1, 1) + timedelta(rng.randrange(3000)), f"SYS{model[2:5]}{number:04}")
        while due:
            day, system, since, unit = heapq.heappop(due)
            unit.ages = [age + (min(day, self.until) - since).days for age in unit.ages]
            if day <= self.until:
                spare = install(day, system)
                self.swaps += [(day, system, model, unit.serial, spare.serial)] * (day >= LOG_FROM)
                heapq.heappush(shelf, (self._repair(model, unit, day), unit.serial, unit))
        for unit in units:
            if unit.is_determined:
                single = zip(_PIECES, unit.ages, strict=True)
                self.ages[unit.serial] = {part: age for part, age in single if PARTS[part][1] == 1}

    def _repair(self, model, unit, removed):
        """Repair the unit, unless that is still to come. Give the day on which it is ready."""
        rng = self._random
        received = removed + timedelta(rng.randint(5, 40))
        finished = received + timedelta(rng.randint(5, 30))
        worn = [at for at, life in enumerate(unit.lives) if unit.ages[at] >= life]
        used = [_PIECES[at] for at in worn]
        if {FUSE, CAPACITOR} & set(used) and rng.random() < 0.3:
            used = [part for part in used if PARTS[part][0] == 1] + [INVERTER]
            worn += [at for at, part in enumerate(_PIECES) if PARTS[part][0] == 2]
        text = "none" if not used else used[0] if set(used) < set(_WORDS) and rng.random() < 0.08 else ""
        text = "" if len(used) > 1 else text
        booked = [
            (finished, OLD_FAN if p == FAN and finished < SUPERSEDED_ON else p, 1) for p in used if not text
        ]
        booked += [(finished, PASTE, 1)] * (FUSE in used)
        booked += [(received, RELAY, 1), (received, RELAY, -1)] * (rng.random() < 0.1)
        if text == RELAY and booked:  # the text says that it was replaced, and the stores that it came back
            unit.is_determined = False
        if received >= LOG_FROM:
            number = 40000000 + 2 * len(self.orders)
            self.orders.append(Order(number, model, unit.serial, received, finished, text, booked))
            if rng.random() < 0.02:
                day = received - timedelta(2)
                self.orders.append(Order(number + 1, model, unit.serial, day, date.max, "cancelled", []))
        for at in worn if finished <= self.until else ():
            unit.ages[at], unit.lives[at] = 0, self._life(_PIECES[at])
        return finished + timedelta(1)

    def write(self, folder, dialect, since=date.min, until=None):
        """Write the exports for a period. Orders that were finished before it are left out."""
        until, folder = until or self.until, folder / dialect
        folder.mkdir(parents=True, exist_ok=True)
        orders = [order for order in self.orders if order.received <= until and order.finished >= since]
        orders = [order for order in orders if order.text != "cancelled" or order.received >= since]
        period = _Period(
            self.models,
            [row for row in self.base if since <= row[2] <= until],
            [row for row in self.swaps if since <= row[0] <= until],
            [
                order._replace(finished=order.finished if order.finished <= until else None)
                for order in orders
            ],
            [
                (order.number, *each)
                for order in orders
                for each in order.movements
                if since <= each[0] <= until
            ],
        )
        tables, encoding, separator = DIALECTS[dialect](period)
        for name, rows in tables.items():
            with (folder / f"{name}.csv").open("w", encoding=encoding, newline="") as file:
                csv.writer(file, delimiter=separator).writerows(rows)
        return {name: folder / f"{name}.csv" for name, rows in tables.items() if len(rows) > 1}


class _Period(NamedTuple):
    models: list
    base: list
    swaps: list
    orders: list
    movements: list


def _name(part, language):
    return (
        ("THERMAL PASTE", "WÄRMELEITPASTE")[language]
        if part == PASTE
        else PARTS.get(part, PARTS[FAN])[5 + language]
    )


def _bill(period, language):
    for model in period.models:
        yield 0, model, f"UNIT {model[2:5]}", 1, 9000
        yield from (
            (level, part, _name(part, language), n, price) for part, (level, n, price, *_) in PARTS.items()
        )


def _german_sap(period):
    """Numbers have leading zeros, and an issue has a minus after it."""

    def day(when):
        return f"{when:%d.%m.%Y}" if when else ""

    def order_row(order):
        text = {"": "Reparatur", "none": "Kein Fehler feststellbar", "cancelled": "Reparatur"}.get(order.text)
        status = "EROF LÖVM" if order.text == "cancelled" else "TABG RÜCK" if order.finished else "FREI"
        text = text or f"{_WORDS[order.text][1]} getauscht"
        return (
            order.number,
            "PM01",
            order.model,
            order.serial,
            day(order.received),
            day(order.finished),
            text,
            status,
        )

    tables = {
        "bill": [("Stufe", "Komponente", "Objektkurztext", "Menge", "Standardpreis"), *_bill(period, 1)],
        "orders": [
            (
                "Auftrag",
                "Auftragsart",
                "Material",
                "Serialnummer",
                "Erfassungsdatum",
                "Istende",
                "Kurztext",
                "Systemstatus",
            ),
            *map(order_row, period.orders),
        ],
        "movements": [
            ("Material", "Materialkurztext", "Bewegungsart", "Buchungsdatum", "Menge", "Auftrag"),
            *(
                (
                    part,
                    _name(part, 1),
                    261 if n > 0 else 262,
                    day(when),
                    "1,000-" if n > 0 else "1,000",
                    f"{number:012}",
                )
                for number, when, part, n in period.movements
            ),
        ],
        "base": [
            ("Material", "Serialnummer", "Inbetriebnahme", "Anlage"),
            *((model.zfill(18), serial, day(when), system) for model, serial, when, system in period.base),
        ],
        "swaps": [
            ("Einsatzdatum", "Anlage", "Material", "Serialnummer ausgebaut", "Serialnummer eingebaut"),
            *((day(when), *rest) for when, *rest in period.swaps),
        ],
    }
    return tables, "cp1252", ";"


def _english_text(order):
    known = {"": "Exchange repair", "none": "NFF, passed test", "cancelled": "Duplicate"}
    return known.get(order.text) or f"Replaced {_WORDS[order.text][0]}, tested OK"


def _english_sap(period):
    """Dates are American, no quantity has a sign, and the swap list names no model."""

    def day(when):
        return f"{when:%m/%d/%Y}" if when else ""

    def order_row(order):
        status = (
            "CRTD DLFL" if order.text == "cancelled" else "TECO CNF CANC" if order.finished else "REL CANC"
        )
        days = day(order.received), day(order.finished)
        return order.number, "ZS02", order.model, order.serial, *days, _english_text(order), status

    tables = {
        "bill": [
            ("Level", "Component", "Object description", "Quantity", "Standard price"),
            *_bill(period, 0),
        ],
        "orders": [
            (
                "Order",
                "Order Type",
                "Material",
                "Serial Number",
                "Created on",
                "Actual finish",
                "Description",
                "System status",
            ),
            *map(order_row, period.orders),
        ],
        "movements": [
            ("Posting Date", "Order", "MvT", "Material", "Material Description", "Qty in UnE", "Mat. Doc."),
            *(
                (day(when), number, 261 if n > 0 else 262, part, _name(part, 0), 1, 4900000000 + at)
                for at, (number, when, part, n) in enumerate(period.movements)
            ),
        ],
        "base": [
            ("Material", "Serial Number", "Created on", "Start-up date", "System"),
            *(
                (model, serial, "01/13/2012", day(when), system)
                for model, serial, when, system in period.base
            ),
        ],
        "swaps": [
            ("Date", "System", "Serial removed", "Serial installed"),
            *((day(when), system, out, fitted) for when, system, _, out, fitted in period.swaps),
        ],
    }
    return tables, "utf-8", "\t"


def _maximo(period):
    """Work orders name an asset, whose serial and model only the list of assets has."""

    def asset(serial):
        return f"A{serial[1:4]}{serial[5:]}"

    def stamp(when):
        return f"{when}T08:30:00+00:00" if when else ""

    def order_row(order):
        status = "CAN" if order.text == "cancelled" else "CLOSE" if order.finished else "INPRG"
        days = stamp(order.received), stamp(order.finished)
        return order.number, _english_text(order), asset(order.serial), "CM", status, *days

    tables = {
        "bill": [("Level", "Item", "Description", "Quantity", "Unit Cost"), *_bill(period, 0)],
        "orders": [
            ("WONUM", "DESCRIPTION", "ASSETNUM", "WORKTYPE", "STATUS", "REPORTDATE", "ACTFINISH"),
            *map(order_row, period.orders),
        ],
        "movements": [
            ("ITEMNUM", "DESCRIPTION", "REFWO", "ISSUETYPE", "QUANTITY", "ACTUALDATE"),
            *(
                (part, _name(part, 0), number, "ISSUE" if n > 0 else "RETURN", f"{-n}.00", stamp(when))
                for number, when, part, n in period.movements
            ),
        ],
        "base": [
            ("ASSETNUM", "SERIALNUM", "ITEMNUM", "INSTALLDATE", "LOCATION", "STATUS"),
            *(
                (asset(serial), serial, model, stamp(when), at, "OPERATING")
                for model, serial, when, at in period.base
            ),
        ],
        "swaps": [
            ("Swap date", "Location", "Item", "Old serial", "New serial"),
            *period.swaps,
        ],
    }
    return tables, "utf-8-sig", ","


DIALECTS = {"german-sap": _german_sap, "english-sap": _english_sap, "maximo": _maximo}
