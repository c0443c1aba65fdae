"""Simulates the history of the sample depot's gradient amplifier, and writes its sales list and job log.

    python packaging/sample_history.py

Each piece has a Weibull life, and only what fails is replaced. Two troubles are planted for early warning to
find: a bad batch of control boards, and a unit that keeps coming back with no fault.
"""

import csv
import math
import random
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parents[1] / "resources" / "samples" / "gradient-amplifier"
_SEED, _UNITS = 32, 320
_FIRST_DAY, _LAST_DAY = date(2017, 1, 9), date(2026, 11, 30)


class Piece(NamedTuple):
    part_number: str
    shape: float
    scale_years: float
    complaints: tuple[str, ...]


_FAN = Piece("100-2201", 3.3, 9, ("Overtemperature trip", "Noisy"))
_BOARD = Piece("700-2000", 1.0, 60, ("No communication", "Resets during scan"))
_GATE_DRIVER = Piece("700-1020", 1.7, 26, ("Overcurrent E31", "Distorted output"))
_IGBT = Piece("200-0450", 2.2, 15, ("Overcurrent E31", "Burnt smell"))
_PIECES = (
    _FAN,
    _FAN,
    _BOARD,
    _GATE_DRIVER,
    _IGBT,
    Piece("400-0071", 2.8, 11, ("Precharge error E14", "Does not start")),
    Piece("700-3000", 2.6, 12, ("Does not start", "Resets during scan")),
    Piece("700-1010", 3.8, 10, ("Bus ripple E22", "Burnt smell")),
)
_VAGUE_COMPLAINTS, _VAGUE_SHARE = ("Faulty", "See ticket", "Not working"), 0.25
_NO_FAULT_YEARS = 40
# A dying IGBT takes its gate driver with it this often.
_COLLATERAL_SHARE = 0.5
# The original boards of the units that were new in this period fail so many times as often.
_BATCH_FIRST, _BATCH_LAST, _BATCH_FACTOR = date(2020, 3, 1), date(2021, 2, 28), 12
_ROGUE_SERIAL = "GA00251"
_ROGUE_RETURNS = (
    date(2026, 5, 4),
    date(2026, 6, 15),
    date(2026, 7, 20),
    date(2026, 9, 7),
    date(2026, 10, 19),
)


class Job(NamedTuple):
    received: date
    serial: str
    shipped: date
    complaint: str
    parts: tuple[str, ...]


def _life_days(piece: Piece, luck: random.Random, factor: float = 1) -> int:
    return math.ceil(365 * luck.weibullvariate(piece.scale_years / factor ** (1 / piece.shape), piece.shape))


def _jobs_of(serial: str, new_on: date, luck: random.Random) -> Iterator[Job]:
    board_factor = _BATCH_FACTOR if _BATCH_FIRST <= new_on <= _BATCH_LAST else 1
    days_left = [_life_days(piece, luck, board_factor if piece is _BOARD else 1) for piece in _PIECES]
    shipped = new_on
    while True:
        planted = [
            (day - shipped).days for day in _ROGUE_RETURNS if serial == _ROGUE_SERIAL and day > shipped
        ]
        run = min(*days_left, *planted, math.ceil(luck.expovariate(1 / (365 * _NO_FAULT_YEARS))))
        if (received := shipped + timedelta(run)) > _LAST_DAY:
            return
        days_left = [days - run for days in days_left]
        failed = [at for at, days in enumerate(days_left) if not days]
        is_telling = failed and luck.random() > _VAGUE_SHARE
        complaint = luck.choice(_PIECES[failed[0]].complaints if is_telling else _VAGUE_COMPLAINTS)
        if _PIECES.index(_IGBT) in failed and luck.random() < _COLLATERAL_SHARE:
            failed = sorted({*failed, _PIECES.index(_GATE_DRIVER)})
        for at in failed:
            days_left[at] = _life_days(_PIECES[at], luck)
        shipped = received + timedelta(luck.randint(5, 25))
        yield Job(received, serial, shipped, complaint, tuple(_PIECES[at].part_number for at in failed))


def tables() -> dict[str, list[list[str]]]:
    """Give the rows of each file, by its name."""
    luck, span = random.Random(_SEED), (_LAST_DAY - _FIRST_DAY).days
    days = sorted(_FIRST_DAY + timedelta(luck.randrange(span)) for _ in range(_UNITS))
    new_on = {f"GA{number:05}": day for number, day in enumerate(days, 1)}
    jobs = sorted(job for serial, day in new_on.items() for job in _jobs_of(serial, day, luck))
    sales = [[serial, str(day)] for serial, day in new_on.items()]
    log = []
    for number, job in enumerate(jobs, 20001):
        # An open job has only its complaint: finding the fault is left to whoever tries the sample.
        shipped, parts = (str(job.shipped), job.parts) if job.shipped <= _LAST_DAY else ("", ())
        booked = [f"RMA-{number}", job.serial, str(job.received), shipped, job.complaint]
        log += [[*booked, part] for part in parts or ("",)]
    return {
        "sales.csv": [["Serial No", "First Ship Date"], *sales],
        "jobs.csv": [
            ["RMA No", "Serial No", "Date Received", "Date Shipped", "Fault Description", "Part No"],
            *log,
        ],
    }


if __name__ == "__main__":
    for name, rows in tables().items():
        with (FOLDER / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)
