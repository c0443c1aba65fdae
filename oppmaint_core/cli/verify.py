"""The command `oppmaint-cli verify` checks that no record is changed or missing."""

from argparse import ArgumentParser, Namespace

from oppmaint_core.cli.output import print_json, print_text
from oppmaint_core.errors import StorageError
from oppmaint_core.history.integrity import CURE, verify
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr
from oppmaint_core.paths import data_dir


def add_arguments(parser: ArgumentParser) -> None:
    """The command checks the data folder in use, and so needs no arguments."""


def run(arguments: Namespace) -> None:
    with Store(data_dir()) as store:
        findings = verify(store)
    if arguments.json:
        counts = ("records", "changed", "missing", "missing_triggers", "noted_as_lost")
        units = [unit._asdict() for unit in sorted(findings.units)]
        print_json({**{name: getattr(findings, name) for name in counts}, "units": units})
    elif findings.sound:
        print_text(findings.sentence)
    if not findings.sound:
        raise StorageError(f"{store.path}: {findings.sentence} {tr(CURE)}")
