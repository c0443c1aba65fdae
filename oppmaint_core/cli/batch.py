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
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model import fleet_words
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.paths import data_dir


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("type", metavar="TYPE.toml", help=tr("the unit type"))
    parser.add_argument(
        "units", metavar="UNITS", help=tr("a table: serial, failed and an age for each component or piece")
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
            place = tr("{file}, serial {serial}", file=arguments.units, serial=state.serial)
            raise InputError(f"{place}: {error}") from None
    print_notes(units.notes)
    if arguments.json:
        for choice in choices:
            print_json(choice.summary())
    else:
        header = [tr("Serial"), tr("Total"), tr("Saving"), wording.chance_label(unit_type.policy)]
        header += [tr("Floor"), tr("Plan"), tr("Also replace")]
        print_table([header, *(_row(choice, unit_type) for choice in choices)])
        if unit_type.fleet and unit_type.fleet.check.state != "checked":
            check = unit_type.fleet.check
            print_notes([f"{fleet_words.state_label(check)}. {fleet_words.cause_sentence(check)}".strip()])


def _row(choice: Choice, unit_type: UnitType) -> list[str]:
    plan = choice.recommended
    amounts, places = (plan.cost.total, choice.net_benefit), 2
    if unit_type.policy.objective == "whole_life":  # later returns are estimates, so cents would mislead
        rounding = wording.Rounding.for_plans(choice.corrective, plan)
        amounts, places = (rounding.total(plan.cost), rounding.saving(plan, choice.corrective)), 0
    return [
        choice.serial,
        *(fmt.number(amount, places) for amount in amounts),
        wording.chance_text(unit_type, plan.reliability),
        tr("met") if plan.meets_floor else tr("OUT OF REACH"),
        wording.solver_status(choice),
        "; ".join([", ".join(plan.replace) or tr("nothing"), *_remarks(choice)]),
    ]


def _remarks(choice: Choice) -> list[str]:
    remarks = [tr("a new unit is cheaper")] if choice.new_unit_is_cheaper else []
    if remedy := choice.remedy:
        steps = (
            (N_("to reach the floor, wait for {parts}"), remedy.wait_for),
            (N_("to reach the floor, keep {parts}"), remedy.keep),
            (N_("to reach the floor, fit a new {parts}"), remedy.fit_new),
        )
        remarks += [tr(step, parts=", ".join(pieces)) for step, pieces in steps if pieces]
    return remarks
