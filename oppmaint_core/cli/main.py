"""The entry point of oppmaint-cli."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from oppmaint_core.cli.output import ReaderGone, flush, prepare_streams
from oppmaint_core.errors import InputError, OppMaintError
from oppmaint_core.version import __version__

# Each module has add_arguments(parser) and run(arguments). Only the one that is called is imported.
COMMANDS = {
    "plan": ("plan", "decide one unit"),
    "batch": ("batch", "decide every unit of a table"),
    "advise": ("advise", "decide stored units, from their records"),
    "import": ("import_history", "store a unit type and its history"),
    "undo": ("undo", "put history back as it was before an import"),
    "export": ("export_history", "write a type's history in a form that imports back"),
    "history": ("history", "show a unit's record and its components' ages"),
    "fit": ("fit", "fit every lifetime family to a table of life data"),
    "lifetimes": ("lifetimes", "fit each component's lifetime from the stored history"),
    "learn": ("learn", "update a type's lifetimes by its stored history"),
    "backtest": ("backtest", "check past predictions against the returns that followed"),
    "forecast": ("forecast", "forecast the returns to come and the parts that they will need"),
    "simulate": ("simulate", "compare repair policies over simulated years"),
    "sync": ("sync", "exchange missing records with a file or a site server"),
    "verify": ("verify", "check that no record is changed or missing"),
}
BAD_INPUT = 2
_FAILED = 1
_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f'{message}. See "{self.prog} --help".')


def _run(words: Sequence[str]) -> None:
    parser = _Parser(prog="oppmaint-cli", description="OppMaint without its window.")
    parser.add_argument("--version", action="version", version=f"OppMaint {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (module_name, purpose) in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.")
        if words and words[0] == name:
            module = import_module(f"oppmaint_core.cli.{module_name}")
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print JSON for other programs")
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    arguments.run(arguments)
    flush()


def main(argv: Sequence[str] | None = None) -> int:
    prepare_streams()
    try:
        _run(sys.argv[1:] if argv is None else argv)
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
