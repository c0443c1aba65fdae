"""oppmaint-cli simulate: repair policies compared over simulated years."""

import sys
from argparse import ArgumentParser, Namespace

from oppmaint_core.cli.output import print_json, print_table, print_text
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.progress import no_progress
from oppmaint_core.studies.findings import sample_note
from oppmaint_core.studies.life_cycle import DEFAULT_UNITS, DEFAULT_YEARS, checked_run, study_life_cycle
from oppmaint_core.studies.life_cycle_findings import life_cycle_findings

_STATUS_WIDTH = 50


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("type", metavar="TYPE.toml", help="the unit type")
    parser.add_argument(
        "--years", type=float, default=DEFAULT_YEARS, help="years of operation per unit (default %(default)s)"
    )
    parser.add_argument(
        "--units", type=int, default=DEFAULT_UNITS, help="new units to simulate (default %(default)s)"
    )
    parser.add_argument(
        "--seed", type=int, default=0, help="the same seed gives the same figures (default 0)"
    )
    parser.add_argument(
        "--search", action="store_true", help="also look for a cheaper horizon and waste weight"
    )


def run(arguments: Namespace) -> None:
    unit_type = load_unit_type(arguments.type)
    size = checked_run(arguments.years, arguments.units, arguments.seed)
    watched = sys.stderr.isatty()
    try:
        progress = _show_progress if watched else no_progress
        study = study_life_cycle(unit_type, size, search=arguments.search, progress=progress)
    finally:
        if watched:
            _show_status("")
    if arguments.json:
        print_json(study.summary())
        return
    findings = life_cycle_findings(study)
    table = findings.sections[0].table()
    print_text("\n".join((findings.answer, *findings.details, *findings.all_cautions(), "")))
    print_table([table.headers, *table.rows])
    print_text("\n".join(("", *findings.basis, sample_note(unit_type))).rstrip())


def _show_progress(share: float, status: str) -> None:
    _show_status(f"{share:4.0%} {status}")


def _show_status(text: str) -> None:
    print(f"\r{text:{_STATUS_WIDTH}}\r", end="", file=sys.stderr, flush=True)
