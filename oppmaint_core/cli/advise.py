"""oppmaint-cli advise gives the bench's decision for stored units, from their records. It records nothing."""

import re
from argparse import ArgumentParser, Namespace
from collections import Counter
from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.confidence_check import assess
from oppmaint_core.advice.decision.decide import choose, decide, prepare
from oppmaint_core.advice.decision.result import Choice, Decision
from oppmaint_core.advice.decision.wording import chance_text, check_of, price_of_target, saving_interval
from oppmaint_core.analysis.suspects.hint import Hint
from oppmaint_core.cli.output import print_json, print_table
from oppmaint_core.cli.plan import add_solver_arguments
from oppmaint_core.cli.table_options import add_table_options, print_notes, table_options
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import parse_age, parse_date, stored_age_text
from oppmaint_core.formats.tables.columns import account_for_columns
from oppmaint_core.formats.tables.reader import read_table
from oppmaint_core.formats.tables.units_table import FAILED_NAMES, SERIAL_NAMES
from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import ENGLISH, speaking, tr
from oppmaint_core.model.fleet_words import cause_sentence, state_label
from oppmaint_core.model.pieces import describe_pieces, pieces_by_position
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import Component, UnitType
from oppmaint_core.paths import data_dir
from oppmaint_core.workflows.bench.ages import build_date, entered_age
from oppmaint_core.workflows.bench.from_record import StoredUnits
from oppmaint_core.workflows.bench.lookup import only_unit
from oppmaint_core.workflows.bench.worksheet import Worksheet

_COMPLAINT_NAMES = ("complaint", "fault description", "symptom")


class _UnitAsked(NamedTuple):
    serial: str
    # The failed components, as they were written.
    failed: str
    complaint: str
    # The file and row to name in a message, if it came from a table.
    place: str = ""


class _Answer(NamedTuple):
    sheet: Worksheet
    # The sheet's state, in which the pieces of each `unnamed` component are exchangeable.
    state: UnitState
    choice: Choice
    # Only for a unit with nothing marked as failed.
    hint: Hint | None
    # The components of which it was not said which piece had failed.
    unnamed: list[Component]


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("serial", metavar="SERIAL", nargs="?", help=tr("a serial, or a barcode that holds one"))
    add("--failed", action="extend", nargs="+", default=[], metavar="ID,ID", help=tr("what has failed"))
    add("--complaint", metavar="TEXT", default="", help=tr("the fault as reported, if the job has none"))
    add("--table", metavar="FILE", help=tr("a table of units, with the columns serial and failed"))
    add("--part-number", help=tr("needed when several unit types have this serial"))
    add("--as-of", metavar="DATE", help=tr("the day on which the unit is on the bench, if not today"))
    add("--all-ages", metavar="AGE", default="", help=tr("a guess, or the build date, for ages not on file"))
    add_solver_arguments(parser)
    add_table_options(parser, serials=True, roles=("serial", "failed", "complaint"))


def run(arguments: Namespace) -> None:
    requests, notes = _requests(arguments)
    day = parse_date(arguments.as_of) if arguments.as_of else date.today()
    if guess := arguments.all_ages.strip():
        arguments.all_ages = _guessed_age(guess, day)
    with Store(data_dir()) as store:
        units = StoredUnits(store, day)
        # Nothing is printed until all are decided, so that a script never takes a part for the whole.
        answers = [_answer(store, units, request, arguments) for request in requests]
    print_notes(dict.fromkeys([*notes, *(note for answer in answers for note in _doubts(answer))]))
    if arguments.json:
        for answer in answers:
            print_json(_summary(answer))
    else:
        header = [tr("Serial"), tr("Also replace"), tr("Advised"), tr("Only what failed"), tr("Check first")]
        print_table([header, *map(_row, answers)])


def _guessed_age(guess: str, day: date) -> str:
    """Turn an age or a build date into the text that a visit stores. Flags ignore the user's language."""
    with speaking(ENGLISH):
        built = build_date(guess, day)
    if not built:
        return stored_age_text(parse_age(guess))
    if re.fullmatch(r"\d{4}(\.\d+)?", guess):  # `plan` takes it for days, and the bench for a date
        raise InputError(
            tr(
                '"{text}" can be read in two ways. Type {one} or {other}.',
                text=guess,
                one=f"{guess}d",
                other=built if "-" in built else f"{built}-07",
            )
        )
    return entered_age(built, day)


def _requests(arguments: Namespace) -> tuple[list[_UnitAsked], list[str]]:
    """List the units to advise on, and the notes on how their table was read."""
    if bool(arguments.serial) == bool(arguments.table) or (arguments.table and arguments.failed):
        raise InputError(tr("Give either a serial with --failed, or a file with --table."))
    if arguments.serial:
        return [_UnitAsked(arguments.serial, ",".join(arguments.failed), arguments.complaint)], []
    table = read_table(arguments.table, [*SERIAL_NAMES, *FAILED_NAMES], table_options(arguments))
    serial, failed = table.column_for("serial", *SERIAL_NAMES), table.column_for("failed", *FAILED_NAMES)
    serial = table.require(*SERIAL_NAMES) if serial is None else serial
    failed = table.require(*FAILED_NAMES) if failed is None else failed
    complaint = table.column_for("complaint", *_COMPLAINT_NAMES)
    account_for_columns(table, [serial, failed, complaint])
    serials = table.serials(serial)
    complaints = [arguments.complaint] * len(serials) if complaint is None else table.texts(complaint)
    rows = enumerate(zip(serials, table.texts(failed), complaints, strict=True))
    return [_UnitAsked(*cells, table.place(row, None)) for row, cells in rows], table.notes


def _answer(store: Store, units: StoredUnits, request: _UnitAsked, arguments: Namespace) -> _Answer:
    try:
        unit = only_unit(store, request.serial, arguments.part_number)
        unit_type = units.type_of(unit).unit_type
        failed, unnamed = _failed_pieces(unit_type, request.failed)
        sheet = units.worksheet(unit, failed, arguments.all_ages)
        if (state := sheet.state()) is None:
            raise InputError(
                tr(
                    "The record of {serial} gives no age for {parts}. Add a guess, as in --all-ages 6y.",
                    serial=unit.serial,
                    parts=fmt.listing(sorted(sheet.missing_ages)),
                )
            )
        state = _with_any_piece_failed(state, unnamed)
        prepare(unit_type, data_folder=data_dir())
        # Only a full decision knows what the floor costs, which a person is told. A script needs less.
        choice = (choose if arguments.json else decide)(
            unit_type, state, solver=arguments.solver, seed=arguments.seed
        )
        return _Answer(
            sheet, state, choice, None if failed else units.hint(sheet, request.complaint), unnamed
        )
    except InputError as error:
        raise InputError(f"{request.place}: {error}" if request.place else str(error)) from None


def _failed_pieces(unit_type: UnitType, text: str) -> tuple[set[str], list[Component]]:
    """Give the failed pieces, and the components that were named without saying which piece.

    An ERP gives only a part's number, which means one piece each time it is named.
    """
    named = Counter(ComponentNames(unit_type, pieces_by_position(unit_type)).mentions(text))
    unnamed = [each for each in unit_type.components if each.quantity > 1 and each.id in named]
    failed = set(named).difference(each.id for each in unnamed)
    for component in unnamed:
        failed.update([piece for piece in component.piece_ids if piece not in failed][: named[component.id]])
    return failed, unnamed


def _with_any_piece_failed(state: UnitState, components: list[Component]) -> UnitState:
    """Let the solver average over which of these components' pieces is the failed one."""
    groups = [tuple(piece for piece in each.piece_ids if piece in state.ages) for each in components]
    others = [group for group in state.exchangeable if not any(group[0] in each for each in groups)]
    return state.model_copy(update={"exchangeable": tuple(filter(None, (*others, *groups)))})


def _doubts(answer: _Answer) -> list[str]:
    """List what may make this unit's figures wrong, and what was assumed where the bench would ask."""
    sheet = answer.sheet
    doubts, question = sheet.notes(), sheet.known_unit.question
    if question and question.today > sheet.known_unit.day:
        doubts.append(tr("The ages are those of its last record, of {day}.", day=fmt.day(question.today)))
    if sheet.is_scrapped:
        doubts.append(tr("This unit was scrapped."))
    if unnamed := fmt.listing([component.id for component in answer.unnamed]):
        doubts.append(tr("It is not said which piece failed, so any may have: {parts}.", parts=unnamed))
    if question and not (question.on_file or question.presumed()):
        doubts.append(tr("Time in service was taken as: {time}.", time=sheet.last_stay_text()))
    if isinstance(answer.choice, Decision) and (price := price_of_target(answer.choice)):
        doubts.append(price)
    notes = [f"{sheet.visit.serial}: {doubt}" for doubt in doubts]
    if (check := check_of(sheet.unit_type)).state == "does_not_match" or check.miss:
        notes.append(f"{sheet.unit_type.part_number}: {state_label(check)}. {cause_sentence(check)}".strip())
    return notes


def _summary(answer: _Answer) -> dict[str, object]:
    """Give the keys of `plan`, and add how far the chances can be trusted and what to check first."""
    unit_type, choice, intervals = answer.sheet.unit_type, answer.choice, {}
    for name, plan in (("recommended", choice.recommended), ("corrective", choice.corrective)):
        sure = assess(unit_type, answer.state, plan.replace)
        intervals[name] = None if sure.low is None else [sure.low, sure.high]
    summary = choice.summary() | {"check": check_of(unit_type).state, "reliability_interval": intervals}
    summary["net_benefit_interval"] = saving_interval(unit_type, choice.recommended, choice.corrective)
    return (
        summary | {"suspects": [each._asdict() for each in answer.hint.suspects]} if answer.hint else summary
    )


def _row(answer: _Answer) -> list[str]:
    unit_type, choice = answer.sheet.unit_type, answer.choice
    plans = (choice.recommended, choice.corrective)
    return [
        choice.serial,
        ", ".join(describe_pieces(unit_type, choice.recommended.replace)) or tr("nothing"),
        *(
            f"{fmt.money(p.cost.now, unit_type.currency)}, {chance_text(unit_type, p.reliability)}"
            for p in plans
        ),
        ", ".join(unit_type.labels([each.id for each in answer.hint.worth_showing])) if answer.hint else "",
    ]
