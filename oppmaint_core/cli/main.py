"""The entry point of oppmaint-cli."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from oppmaint_core.cli.output import ReaderGone, flush, prepare_streams
from oppmaint_core.cli.parser import Parser, translate_argparse
from oppmaint_core.errors import OppMaintError
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.i18n import ENGLISH, N_, speaking, tr
from oppmaint_core.language_choice import LANGUAGE_SETTING, explicit_language, system_language
from oppmaint_core.paths import data_dir
from oppmaint_core.version import __version__

# Each module has add_arguments(parser) and run(arguments). Only the one that is called is imported.
COMMANDS = {
    "plan": ("plan", N_("decide one unit")),
    "batch": ("batch", N_("decide every unit of a table")),
    "advise": ("advise", N_("decide stored units, from their records")),
    "setup": ("setup", N_("make the unit types of a bill of materials, with their history")),
    "import": ("import_history", N_("store a unit type and its history")),
    "undo": ("undo", N_("put history back as it was before an import")),
    "export": ("export_history", N_("write a type's history in a form that imports back")),
    "history": ("history", N_("show a unit's record and its components' ages")),
    "fit": ("fit", N_("fit every lifetime family to a table of life data")),
    "lifetimes": ("lifetimes", N_("fit each component's lifetime from the stored history")),
    "learn": ("learn", N_("update a type's lifetimes by its stored history")),
    "backtest": ("backtest", N_("check past predictions against the returns that followed")),
    "forecast": ("forecast", N_("forecast the returns to come and the parts that they will need")),
    "watch": ("watch", N_("list a type's early warnings")),
    "simulate": ("simulate", N_("compare repair policies over simulated years")),
    "sync": ("sync", N_("exchange missing records with a file or a site server")),
    "verify": ("verify", N_("check that no record is changed or missing")),
}
BAD_INPUT = 2
_FAILED = 1
_INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 30_000


def _run(words: Sequence[str]) -> None:
    translate_argparse()
    parser = Parser(prog="oppmaint-cli", description=tr("OppMaint without its window."))
    parser.add_argument(
        "--version", action="version", version=f"OppMaint {__version__}", help=tr("show the version")
    )
    commands = parser.add_subparsers(title=tr("commands"), metavar="COMMAND", required=True)
    for name, (module_name, purpose) in COMMANDS.items():
        command = commands.add_parser(name, help=tr(purpose), description=tr(purpose))
        if words and words[0] == name:
            module = import_module(f"oppmaint_core.cli.{module_name}")
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help=tr("print JSON for other programs"))
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    arguments.run(arguments)
    flush()


def _language(words: Sequence[str]) -> str:
    """Choose the language. JSON is always English, and the system's language applies only on a terminal."""
    if any(len(word) > len("--") and "--json".startswith(word) for word in words):  # flags may be cut short
        return ENGLISH
    explicit = explicit_language(Settings(data_dir()).get(LANGUAGE_SETTING, ""))
    return explicit or (system_language() if sys.stdout.isatty() else ENGLISH)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and give its exit code."""
    # Commands make many objects and few reference cycles, so the garbage collector can run less often.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    prepare_streams()
    words = sys.argv[1:] if argv is None else argv
    with speaking(_language(words)):
        return _exit_code_of(words)


def _exit_code_of(words: Sequence[str]) -> int:
    try:
        _run(words)
    except OppMaintError as error:
        print(f"oppmaint-cli: {error}", file=sys.stderr)
        return BAD_INPUT
    except ReaderGone:
        # Stop Python's last flush from complaining too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _FAILED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except Exception as error:
        from oppmaint_core.error_log import log_unexpected

        print(f"oppmaint-cli: {log_unexpected(error)}", file=sys.stderr)
        return _FAILED
    return 0
