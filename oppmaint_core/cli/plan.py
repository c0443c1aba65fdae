"""oppmaint-cli plan: one decision."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable
from typing import get_args

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.decide import Solver, choose, decide, prepare
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.cli.output import print_json, print_table, print_text
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import parse_age, parse_number
from oppmaint_core.i18n import tr
from oppmaint_core.model.pieces import PieceNames
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.model.unit_type import MAX_COMPONENTS, UnitType
from oppmaint_core.paths import data_dir

# Ids hold no comma or equals sign, so a comma before "ID=" separates two entries and is no decimal comma.
_NEXT_ENTRY = re.compile(r"\0|[\s,;]+(?=[^\0\s,;=]+=)")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("type", metavar="TYPE.toml", help=tr("the unit type"))
    for flag, value, purpose in (
        (
            "--failed",
            "ID,ID",
            tr("the components that have failed; of several pieces, each one, as in CAP#2"),
        ),
        ("--age", "ID=AGE", tr("a component's time in operation: 1649 (days), 4.5y, 18mo or 12000h")),
        ("--must-replace", "ID,ID", tr("working components to replace whatever it costs")),
        ("--out-of-stock", "ID,ID", tr("components that cannot be ordered")),
        ("--mended", "ID,ID", tr("failed components that are mended, not replaced, and keep their age")),
        ("--used", "ID=AGE", tr("the age of the used part that goes in if this component is replaced")),
        ("--used-price", "ID=PRICE", tr("the price of that used part, if it is not a new one's")),
    ):
        parser.add_argument(flag, action="extend", nargs="+", default=[], metavar=value, help=purpose)
    parser.add_argument(
        "--all-ages", action="append", default=[], metavar="AGE", help=tr("the age of those given no --age")
    )
    parser.add_argument("--serial", default="", help=tr("a serial number to print with the decision"))
    add_solver_arguments(parser)


def add_solver_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--solver",
        choices=get_args(Solver),
        default="auto",
        help=tr(
            "ga: the genetic algorithm alone; exact: check every plan; "
            "auto (the default): proven where the unit is small enough, else the genetic algorithm's best"
        ),
    )
    parser.add_argument("--seed", type=_seed, default=0, help=tr("the genetic algorithm's seed (default 0)"))


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(tr('"{text}" is not a whole number of 0 or more', text=text))
    return int(text)


def run(arguments: Namespace) -> None:
    unit_type = load_unit_type(arguments.type)
    state = UnitState(
        ages=_age_for_all(unit_type, arguments.all_ages) | _figures(unit_type, arguments.age, "--age"),
        failed=_ids(unit_type, arguments.failed, "--failed"),
        must_replace=_ids(unit_type, arguments.must_replace, "--must-replace"),
        out_of_stock=_ids(unit_type, arguments.out_of_stock, "--out-of-stock"),
        mended=_ids(unit_type, arguments.mended, "--mended"),
        used_ages=_figures(unit_type, arguments.used, "--used"),
        used_prices=_figures(unit_type, arguments.used_price, "--used-price", parse_number),
        serial=arguments.serial,
    )
    if missing := state.missing_ages(unit_type):
        raise InputError(
            tr(
                "No age is given for {parts}. "
                "Add --age {first}=DAYS for each, or --all-ages DAYS for all that are left.",
                parts=fmt.listing(missing, 20),
                first=missing[0],
            )
        )
    state.check(unit_type)
    prepare(unit_type, data_folder=data_dir())
    if arguments.json:
        print_json(choose(unit_type, state, solver=arguments.solver, seed=arguments.seed).summary())
    else:
        _print_decision(decide(unit_type, state, solver=arguments.solver, seed=arguments.seed))


def _id(unit_type: UnitType, names: PieceNames, typed: str, flag: str) -> str:
    """Give the id that a typed name means. A component's id is not expanded, as the flags differ in that."""
    pieces = names.resolve(typed, flag)
    return pieces[0] if len(pieces) == 1 else unit_type.resolve(typed, flag)


def _ids(unit_type: UnitType, words: Iterable[str], flag: str) -> frozenset[str]:
    names = PieceNames(unit_type)
    return frozenset(_id(unit_type, names, name, flag) for name in re.findall(r"[^\s,;|]+", " ".join(words)))


def _figures(
    unit_type: UnitType, words: list[str], flag: str, parse: Callable[[str], float] = parse_age
) -> dict[str, float]:
    """Read a flag's entries of the form ID=FIGURE."""
    figures: dict[str, float] = {}
    names = PieceNames(unit_type)
    # An unquoted "FAN=4.5 y" keeps its unit, but a stray number must not become more digits of an age.
    joined = "".join(f" {word}" if word.isalpha() else f"\0{word}" for word in words)
    for entry in _NEXT_ENTRY.split(joined)[1:]:
        typed_name, equals, figure = entry.partition("=")
        if not equals:
            fault = tr(
                '"{entry}" lacks an id or a value. Write it as {id}=1649.', entry=entry, id=unit_type.ids[0]
            )
            raise InputError(f"{flag}: {fault}")
        name = _id(unit_type, names, typed_name, flag)
        if name in figures:
            raise InputError(f"{flag}: {_given_twice(name)}")
        figures[name] = _parsed(figure, f"{flag} {name}", parse)
    return figures


def _age_for_all(unit_type: UnitType, given: list[str]) -> dict[str, float]:
    if len(given) > 1:
        raise InputError(_given_twice("--all-ages"))
    return dict.fromkeys(unit_type.ids, _parsed(given[0], "--all-ages", parse_age)) if given else {}


def _given_twice(name: str) -> str:
    return tr("{name} is given twice. Give it once.", name=name)


def _parsed(text: str, place: str, parse: Callable[[str], float]) -> float:
    try:
        return parse(text)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _print_decision(decision: Decision) -> None:
    """Print the answer as the bench gives it, and then the figures behind it."""
    unit_type, plan, serial = decision.unit_type, decision.recommended, decision.serial
    title = tr("{type}, serial {serial}", type=unit_type.title, serial=serial) if serial else unit_type.title
    print_text(f"{title}\n\n{wording.verdict(decision, plan, MAX_COMPONENTS)}\n")
    print_table(_prices_and_chances(decision))
    lines = (
        f"{wording.chance_status(decision, plan).text}.",
        plan.confidence.sentence() if plan.confidence and wording.likely_range(plan) else "",
        wording.out_of_reach(decision),
        wording.benefit(decision, plan),
        wording.how_rough(decision),
        wording.new_unit_advice(decision),
        *wording.cautions(decision),
        tr("Solver: {status}.", status=wording.solver_status(decision)),
    )
    print_text("\n".join(["", *filter(None, lines)]))
    for table in (_work_order(decision), _costs(decision), _alternatives(decision)):
        if len(table) > 1:
            print_text("")
            print_table(table)


def _prices_and_chances(decision: Decision) -> list[list[str]]:
    unit_type = decision.unit_type
    plans = {wording.ADVISED_LABEL: decision.recommended, wording.CORRECTIVE_LABEL: decision.corrective}
    return [["", tr("Parts and labour"), wording.chance_label(unit_type.policy)]] + [
        [
            tr(label),
            fmt.money(plan.cost.now, unit_type.currency),
            wording.chance_text(unit_type, plan.reliability),
        ]
        for label, plan in plans.items()
    ]


def _costs(decision: Decision) -> list[list[str]]:
    header = [decision.unit_type.currency, tr(wording.ADVISED_LABEL), tr(wording.CORRECTIVE_LABEL)]
    costs = (decision.recommended.cost, decision.corrective.cost)
    return [header] + [
        [label, *(wording.cost_text(decision, cost, key) for cost in costs)]
        for key, label in wording.cost_labels(decision.unit_type.policy.objective).items()
    ]


def _work_order(decision: Decision) -> list[list[str]]:
    work = tr("Work ({time} in all)", time=fmt.hours(decision.recommended.labour_hours))
    return [[tr("Step"), tr("Component"), work]] + [
        [str(number), step.label, step.instruction]
        for number, step in enumerate(wording.work_steps(decision, decision.recommended), 1)
    ]


def _alternatives(decision: Decision) -> list[list[str]]:
    unit_type = decision.unit_type
    rows = [[tr("Other plans"), tr("Total"), wording.chance_label(unit_type.policy), tr("Also replace")]]
    for other in decision.alternatives:
        chance = wording.chance_text(unit_type, other.plan.reliability)
        rows.append(
            [
                tr(wording.ALTERNATIVE_LABELS[other.kind]),
                wording.cost_text(decision, other.plan.cost, "total"),
                chance if other.plan.meets_floor else tr("{chance}, too low", chance=chance),
                ", ".join(other.plan.replace) or tr("nothing"),
            ]
        )
    return rows
