"""The argument parser speaks the language in use, and reports a fault as all other bad input is reported."""

import argparse
from typing import NoReturn

from oppmaint_core.errors import InputError
from oppmaint_core.i18n import N_, tr

# These are argparse's own texts, listed so that they reach the catalogues.
_TEXTS = (
    N_("usage: "),
    N_("positional arguments"),
    N_("options"),
    N_("show this help message and exit"),
    N_("argument %(argument_name)s: %(message)s"),
    N_("unrecognized arguments: %s"),
    N_("not allowed with argument %s"),
    N_("the following arguments are required: %s"),
    N_("one of the arguments %s is required"),
    N_("expected one argument"),
    N_("expected at least one argument"),
    N_("ambiguous option: %(option)s could match %(matches)s"),
    N_("invalid %(type)s value: %(value)r"),
    N_("invalid choice: %(value)r (choose from %(choices)s)"),
)


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(tr('{fault}. See "{command} --help".', fault=message, command=self.prog))


def translate_argparse() -> None:
    """Have argparse use our catalogues. By itself it looks only for compiled ones, in the system's folder."""
    vars(argparse)["_"] = lambda text: tr(text) if text in _TEXTS else text
