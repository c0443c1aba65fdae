"""oppmaint-cli forecast says what will come back, and which parts to stock for it."""

from argparse import ArgumentParser, Namespace
from datetime import date

from oppmaint_core.analysis.studies.api import DEFAULT_DAYS, forecast_findings, forecast_from_history
from oppmaint_core.cli.output import print_json
from oppmaint_core.cli.study_output import print_findings, terminal_progress
from oppmaint_core.errors import InputError
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.i18n import tr
from oppmaint_core.paths import data_dir


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("part_number", metavar="PART_NUMBER", help=tr("of a stored unit type"))
    parser.add_argument(
        "--days",
        type=float,
        default=DEFAULT_DAYS,
        help=tr("how far to look ahead (default {days})", days=DEFAULT_DAYS),
    )
    parser.add_argument(
        "--from",
        dest="start",
        metavar="DATE",
        help=tr('YYYY-MM-DD or "today" (default: the last day that the history covers)'),
    )
    parser.add_argument(
        "--seed", type=int, default=0, help=tr("the same seed gives the same figures (default 0)")
    )


def run(arguments: Namespace) -> None:
    start = None if arguments.start is None else _day(arguments.start)
    with Store(data_dir()) as store, terminal_progress() as progress:
        unit_type = current_revision(store, arguments.part_number).unit_type
        forecast = forecast_from_history(
            store, unit_type, arguments.days, start=start, seed=arguments.seed, progress=progress
        )
    findings = forecast_findings(forecast, date.today())
    if arguments.json:
        print_json(forecast.summary() | {"cautions": findings.all_cautions()})
    else:
        print_findings(findings)


def _day(text: str) -> date:
    try:
        return date.today() if text.casefold() == "today" else date.fromisoformat(text)
    except ValueError:
        raise InputError(
            tr('--from: "{text}" is not a date. Give YYYY-MM-DD, or "today".', text=text)
        ) from None
