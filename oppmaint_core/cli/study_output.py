"""Shows a study's progress and its findings on a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from oppmaint_core.analysis.studies.findings import Findings
from oppmaint_core.analysis.studies.phrases import sample_note
from oppmaint_core.cli.output import print_table, print_text
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress, no_progress

_STATUS_WIDTH = 50


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    """Give a callback that keeps one line of status on standard error, if a person is watching it."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    try:
        yield lambda share, status: _show_status(f"{share:4.0%} {status}")
    finally:
        _show_status("")


def _show_status(text: str) -> None:
    print(f"\r{text:{_STATUS_WIDTH}}\r", end="", file=sys.stderr, flush=True)


def print_findings(findings: Findings) -> None:
    """Print the answer, the main table and the basis."""
    section = findings.sections[0]
    table = section.table()
    warnings = (tr("Warning: {text}", text=caution) for caution in findings.all_cautions())
    print_text("\n".join((findings.answer, *findings.details, *warnings, "", section.note)))
    print_table([table.headers, *table.rows])
    print_text("\n".join(("", *findings.basis, sample_note(findings.unit_type))).rstrip())
