"""oppmaint-cli batch: a decision for each row of a units table."""

from argparse import ArgumentParser, Namespace

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.decide import choose, prepare
from oppmaint_core.advice.decision.result import Choice
from oppmaint_core.cli.output import print_json, print_table
from oppmaint_core.cli.plan import add_solver_arguments
from oppmaint_core.cli.table_options import add_table_options, print_notes, table_options
from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.units_table import ROLES, read_units_table
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.model.unit_type import Policy
from oppmaint_core.paths import data_dir


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("type", metavar="TYPE.toml", help="the unit type")
    parser.add_argument(
        "units", metavar="UNITS", help="a table: serial, failed and an age for each component or piece"
    )
    add_solver_arguments(parser)
    add_table_options(parser, serials=True, roles=ROLES)


def run(arguments: Namespace) -> None:
    unit_type = load_unit_type(arguments.type)
    units = read_units_table(arguments.units, unit_type, table_options(arguments))
    if unit_type.policy.objective == "whole_life":
        prepare(unit_type, data_folder=data_dir())
    # Nothing is printed until all are decided, so that a script never takes a part for the whole.
    choices = []
    for state in units.states:
        try:
            choices.append(choose(unit_type, state, solver=arguments.solver, seed=arguments.seed))
        except InputError as error:
            raise InputError(f"{arguments.units}, serial {state.serial}: {error}") from None
    print_notes(units.notes)
    if arguments.json:
        for choice in choices:
            print_json(choice.summary())
    else:
        policy = unit_type.policy
        header = ["Serial", "Total", "Saving", wording.chance_label(policy), "Floor", "Plan", "Also replace"]
        print_table([header, *(_row(choice, policy) for choice in choices)])


def _row(choice: Choice, policy: Policy) -> list[str]:
    plan = choice.recommended
    # Later returns are estimates, so under the whole-life objective cents would mislead.
    is_rough = policy.objective == "whole_life"
    amounts = (plan.cost.total, choice.net_benefit)
    replace = ", ".join(plan.replace) or "nothing"
    return [
        choice.serial,
        *(fmt.rough_money(amount) if is_rough else fmt.number(amount, 2) for amount in amounts),
        fmt.chance(plan.reliability, policy.min_reliability),
        "met" if plan.meets_floor else "OUT OF REACH",
        wording.solver_status(choice),
        "; ".join([replace, *_remarks(choice)]),
    ]


def _remarks(choice: Choice) -> list[str]:
    remarks = ["a new unit is cheaper"] if choice.new_unit_is_cheaper else []
    if remedy := choice.remedy:
        steps = {"wait for": remedy.wait_for, "keep": remedy.keep, "fit a new": remedy.fit_new}
        cure = " and ".join(f"{step} {', '.join(pieces)}" for step, pieces in steps.items() if pieces)
        remarks.append(f"to reach the floor, {cure}")
    return remarks
