"""The Lifetimes page on paper."""

from oppmaint_core.analysis.fitting.page import lifetimes
from oppmaint_core.analysis.fitting.page.came_true import CameTrue, backtest_headers
from oppmaint_core.analysis.fitting.page.findings import fleet_findings
from oppmaint_core.formats.document import SAMPLE_STAMP, Block, Document, Heading, PrintedTable, Text
from oppmaint_core.history.types.catalogue import Revision
from oppmaint_core.i18n import tr
from oppmaint_core.samples import is_sample


def lifetimes_document(revision: Revision, check: CameTrue) -> Document:
    learning = check.learning
    unit_type, rows = learning.unit_type, [row.cells() for row in check.rows()]
    status = (
        tr("These lifetimes are not yet accepted. The last column gives those that the bench uses.")
        if learning.changes_anything
        else tr("These are the lifetimes that the bench uses.")
    )
    blocks: list[Block] = [
        Text(check.state(), "warning" if check.record.state == "does_not_match" else "strong"),
        Heading(tr("How long the parts last"), lifetimes.facts(learning)),
        *(Text(warning, "warning") for warning in lifetimes.warnings(learning)),
        PrintedTable(lifetimes.headers(), list(map(lifetimes.row_of, learning.components)), numeric=(1, 4)),
        Text(f"{status} {lifetimes.range_note()}", "note"),
        *map(Text, fleet_findings(learning.learnt_type)),
        Heading(tr("Did it come true?")),
        Text(f"{check.headline()} {check.with_learning()}".strip()),
    ]
    if rows:
        blocks += [
            PrintedTable(backtest_headers(), rows, numeric=(1, 2, 3), strong=(0,)),
            Text(check.method(), "note"),
        ]
    blocks += [Text(check.repairs_finding()), *(Text(caveat, "note") for caveat in check.repairs_caveats())]
    stamps = (SAMPLE_STAMP,) if is_sample(unit_type.part_number) else ()
    subtitle = tr("{type}, revision {revision}", type=unit_type.title, revision=revision.label)
    return Document(tr("Lifetimes"), blocks, subtitle, stamps)
