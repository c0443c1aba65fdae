"""oppmaint-cli plan: one decision."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable
from typing import get_args

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.decide import Solver, choose, decide, prepare
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.cli.output import print_json, print_table, print_text
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import parse_age
from oppmaint_core.model.pieces import PieceNames
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.model.unit_type import MAX_COMPONENTS, UnitType
from oppmaint_core.paths import data_dir

# Ids hold no comma or equals sign, so a comma before "ID=" parts two ages and is no decimal comma.
_NEXT_AGE = re.compile(r"\0|[\s,;]+(?=[^\0\s,;=]+=)")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("type", metavar="TYPE.toml", help="the unit type")
    for flag, value, purpose in (
        ("--failed", "ID,ID", "the components that have failed; of several pieces, each one, as in CAP#2"),
        ("--age", "ID=AGE", "a component's time in operation: 1649 (days), 4.5y, 18mo or 12000h"),
        ("--must-replace", "ID,ID", "working components to replace whatever it costs"),
        ("--out-of-stock", "ID,ID", "working components that cannot be replaced"),
        ("--mended", "ID,ID", "failed components that are mended, not replaced, and keep their age"),
        ("--used", "ID=AGE", "the age of the used part that goes in if this component is replaced"),
    ):
        parser.add_argument(flag, action="extend", nargs="+", default=[], metavar=value, help=purpose)
    parser.add_argument(
        "--all-ages", action="append", default=[], metavar="AGE", help="the age of those given no --age"
    )
    parser.add_argument("--serial", default="", help="a serial number to print with the decision")
    add_solver_arguments(parser)


def add_solver_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--solver",
        choices=get_args(Solver),
        default="auto",
        help="ga: the genetic algorithm alone; exact: check every plan; "
        "auto (the default): proven where the unit is small enough, else the genetic algorithm's best",
    )
    parser.add_argument("--seed", type=_seed, default=0, help="the genetic algorithm's seed (default 0)")


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f'"{text}" is not a whole number of 0 or more')
    return int(text)


def run(arguments: Namespace) -> None:
    unit_type = load_unit_type(arguments.type)
    state = UnitState(
        ages=_age_for_all(unit_type, arguments.all_ages) | _ages(unit_type, arguments.age, "--age"),
        failed=_ids(unit_type, arguments.failed, "--failed"),
        must_replace=_ids(unit_type, arguments.must_replace, "--must-replace"),
        out_of_stock=_ids(unit_type, arguments.out_of_stock, "--out-of-stock"),
        mended=_ids(unit_type, arguments.mended, "--mended"),
        used_ages=_ages(unit_type, arguments.used, "--used"),
        serial=arguments.serial,
    )
    if missing := state.missing_ages(unit_type):
        raise InputError(
            f"No age is given for {fmt.listing(missing, 20)}. "
            f"Add --age {missing[0]}=DAYS for each, or --all-ages DAYS for all that are left."
        )
    state.check(unit_type)
    prepare(unit_type, data_folder=data_dir())
    if arguments.json:
        print_json(choose(unit_type, state, solver=arguments.solver, seed=arguments.seed).summary())
    else:
        _print_decision(decide(unit_type, state, solver=arguments.solver, seed=arguments.seed))


def _id(unit_type: UnitType, names: PieceNames, typed: str, flag: str) -> str:
    """Spell a name as the type does. A bare id stays bare, since its meaning depends on the flag."""
    pieces = names.resolve(typed, flag)
    return pieces[0] if len(pieces) == 1 else unit_type.resolve(typed, flag)


def _ids(unit_type: UnitType, words: Iterable[str], flag: str) -> frozenset[str]:
    names = PieceNames(unit_type)
    return frozenset(_id(unit_type, names, name, flag) for name in re.findall(r"[^\s,;|]+", " ".join(words)))


def _ages(unit_type: UnitType, words: list[str], flag: str) -> dict[str, float]:
    ages: dict[str, float] = {}
    names = PieceNames(unit_type)
    # An unquoted "FAN=4.5 y" keeps its unit, but a stray number must not become more digits of an age.
    joined = "".join(f" {word}" if word.isalpha() else f"\0{word}" for word in words)
    for entry in _NEXT_AGE.split(joined)[1:]:
        typed_name, equals, age = entry.partition("=")
        if not equals:
            raise InputError(f'{flag}: "{entry}" is not ID=AGE. Write it as {unit_type.ids[0]}=1649.')
        name = _id(unit_type, names, typed_name, flag)
        if name in ages:
            raise InputError(f"{flag}: {name} is given twice. Give it once.")
        ages[name] = _age(age, f"{flag} {name}")
    return ages


def _age_for_all(unit_type: UnitType, given: list[str]) -> dict[str, float]:
    if len(given) > 1:
        raise InputError("--all-ages is given twice. Give it once.")
    return dict.fromkeys(unit_type.ids, _age(given[0], "--all-ages")) if given else {}


def _age(text: str, place: str) -> float:
    try:
        return parse_age(text)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _print_decision(decision: Decision) -> None:
    unit_type, plan, serial = decision.unit_type, decision.recommended, decision.serial
    lines = (
        f"{unit_type.title}{f', serial {serial}' if serial else ''}\n",
        wording.verdict(decision, plan, MAX_COMPONENTS),
        wording.benefit(decision, plan),
        wording.reliability_change(decision, plan),
        f"{wording.floor_status(decision, plan)}; {wording.solver_status(decision)}.",
        wording.out_of_reach(decision),
        wording.new_unit_advice(decision),
        *wording.cautions(decision),
    )
    print_text("\n".join(line for line in lines if line))
    for table in (_costs(decision), _work_order(decision), _alternatives(decision)):
        if len(table) > 1:
            print()
            print_table(table)


def _costs(decision: Decision) -> list[list[str]]:
    header = [f"Cost {decision.unit_type.currency}", "Recommended", wording.CORRECTIVE_LABEL]
    costs = (decision.recommended.cost, decision.corrective.cost)
    return [header] + [
        [label, *(wording.cost_text(decision, cost, key) for cost in costs)]
        for key, label in wording.cost_labels(decision.unit_type.policy.objective).items()
    ]


def _work_order(decision: Decision) -> list[list[str]]:
    header = ["Step", "Component", f"Work ({fmt.hours(decision.recommended.labour_hours)} in all)"]
    return [header] + [
        [str(number), step.label, step.instruction]
        for number, step in enumerate(wording.work_steps(decision, decision.recommended), 1)
    ]


def _alternatives(decision: Decision) -> list[list[str]]:
    policy = decision.unit_type.policy
    return [["Other plans", "Total", wording.chance_label(policy), "Also replaces"]] + [
        [
            wording.ALTERNATIVE_LABELS[other.kind],
            wording.cost_text(decision, other.plan.cost, "total"),
            fmt.chance(other.plan.reliability, policy.min_reliability)
            + ("" if other.plan.meets_floor else ", below the floor"),
            ", ".join(other.plan.replace) or "nothing",
        ]
        for other in decision.alternatives
    ]
