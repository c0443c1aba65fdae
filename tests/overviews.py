"""Depots whose overview is already worked out, with made-up figures, for testing how it is shown."""

from datetime import date, datetime

from oppmaint_core.analysis import worked_out
from oppmaint_core.analysis.studies.worth.figures import YearlyWorth
from oppmaint_core.analysis.watch.alarm import Alarm, Bar, Watched
from oppmaint_core.history.records.acknowledgement import AlarmSubject
from oppmaint_core.history.records.stock_list import WHOLE_DEPOT
from oppmaint_core.model.fleet import RecordCheck
from oppmaint_core.workflows.overview.kept import ListedType, ListedTypes, PartNeed, TypeFigures

UNTIL = date(2026, 9, 30)
CHECKED = RecordCheck(
    state="checked",
    repairs=200,
    came_back=28,
    said=26,
    returns=112,
    returns_expected=104,
    returns_low=85,
    returns_high=126,
)
WORTH = YearlyWorth(
    value=124_000,
    low=81_000,
    high=167_000,
    floor_price=900,
    repairs_a_year=220,
    first_day=date(2025, 10, 1),
    last_day=UNTIL,
    decided=120,
    objective="whole_life",
    currency="EUR",
)
BATCH = Alarm(
    subject=AlarmSubject(
        kind="build_period", component="BOARD", first=date(2024, 6, 1), last=date(2025, 5, 31)
    ),
    part="<b>Control</b> board",
    observed=2,
    expected=0.2,
    serials=("A1", "A2", "A3"),
    came_back=("A2", "A3"),
    bars=tuple(Bar("", date(2020 + n, 6, 1), 2 * (n == 4), 0.2) for n in range(7)),
)


def keep_depot(store, types, alarms=1, parts=5):
    """Keep so many types. The last of them have an alarm each, and do not match their record."""
    listed = [ListedType(f"GA-{n:03}", "Gradient amplifier, water-cooled") for n in range(types)]
    worked_out.keep(store, WHOLE_DEPOT, ListedTypes(types=tuple(listed)))
    for n, (part_number, _) in enumerate(listed):
        troubled = n >= types - alarms
        mismatch = {"state": "does_not_match", "cause": "more_returns"} if troubled else {}
        figures = TypeFigures(
            inputs="",
            worked_out_at=datetime(2026, 10, 1, 8, 30),
            floor=0.9,
            units=900,
            check=CHECKED.model_copy(update=mismatch),
            worth=WORTH,
            needs=tuple(
                PartNeed(f"{100_000 + n + k}", "Capacitor 470 µF", 9, 3, {2: 9, 3: 9, 6: 2})
                for k in range(parts)
            ),
        )
        worked_out.keep(store, part_number, figures)
        worked_out.keep(store, part_number, Watched(inputs="", until=UNTIL, alarms=(BATCH,) * troubled))
