"""oppmaint-cli simulate compares repair rules over simulated years."""

from argparse import ArgumentParser, Namespace

from oppmaint_core.analysis.studies.life_cycle.findings import life_cycle_findings
from oppmaint_core.analysis.studies.life_cycle.study import study_life_cycle
from oppmaint_core.analysis.studies.simulation.workload import DEFAULT_UNITS, DEFAULT_YEARS, checked_run
from oppmaint_core.cli.output import print_json
from oppmaint_core.cli.study_output import print_findings, terminal_progress
from oppmaint_core.i18n import tr
from oppmaint_core.model.type_file import load_unit_type


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("type", metavar="TYPE.toml", help=tr("the unit type"))
    parser.add_argument(
        "--years",
        type=float,
        default=DEFAULT_YEARS,
        help=tr("years of operation per unit (default %(default)s)"),
    )
    parser.add_argument(
        "--units", type=int, default=DEFAULT_UNITS, help=tr("new units to simulate (default %(default)s)")
    )
    parser.add_argument(
        "--seed", type=int, default=0, help=tr("the same seed gives the same figures (default 0)")
    )
    parser.add_argument(
        "--search",
        action="store_true",
        help=tr("for a type under the paper's rule, also look for a cheaper horizon and waste weight"),
    )


def run(arguments: Namespace) -> None:
    unit_type = load_unit_type(arguments.type)
    size = checked_run(arguments.years, arguments.units, arguments.seed)
    with terminal_progress() as progress:
        study = study_life_cycle(unit_type, size, search=arguments.search, progress=progress)
    if arguments.json:
        print_json(study.summary())
    else:
        print_findings(life_cycle_findings(study))
