"""The Lifetimes page on paper."""

from oppmaint_core.analysis.fitting import checking, describing
from oppmaint_core.analysis.fitting.checking import Check
from oppmaint_core.analysis.fitting.learning import Learning
from oppmaint_core.formats.document import (
    SAMPLE_STAMP,
    Block,
    Document,
    Heading,
    LineChart,
    PrintedTable,
    Series,
    Text,
)
from oppmaint_core.history.types.catalogue import Revision
from oppmaint_core.samples import is_sample


def lifetimes_document(revision: Revision, learning: Learning, check: Check) -> Document:
    unit_type = learning.unit_type
    state = (
        "These lifetimes are not yet accepted. The last column gives those that the bench uses."
        if learning.updates
        else "These are the lifetimes that the bench uses."
    )
    blocks: list[Block] = [
        Heading("How long the parts last", describing.facts(learning)),
        *(Text(warning, "warning") for warning in describing.warnings(learning)),
        PrintedTable(
            describing.HEADERS, [describing.row_of(each) for each in learning.components], numeric=(1, 4)
        ),
        Text(f"{state} {describing.RANGE_NOTE} {describing.SHARE_NOTE}", "note"),
        Heading("Did it come true?"),
        *_backtest_blocks(check),
        Heading("Repairs recorded on the bench"),
        Text(check.repairs_finding()),
        *(Text(caveat, "note") for caveat in check.repairs_caveats()),
    ]
    stamps = (SAMPLE_STAMP,) if is_sample(unit_type.part_number) else ()
    return Document("Lifetimes", blocks, f"{unit_type.title}, revision {revision.label}", stamps)


def _backtest_blocks(check: Check) -> list[Block]:
    finding = f"{check.headline()} {check.with_learning()}".strip()
    blocks: list[Block] = [Text(finding, "strong" if check.verdict in ("holds", "too_few") else "warning")]
    if points := check.points():
        reach = [0.0, 1.1 * max(max(point.predicted, point.actual) for point in points)]
        shown, name = (points[1:], "Risk groups") if len(points) > 1 else (points, "All units")
        series = [
            Series("Exactly as predicted", reach, reach),
            Series(
                name, [point.predicted for point in shown], [point.actual for point in shown], joined=False
            ),
        ]
        blocks += [
            PrintedTable(
                checking.HEADERS, [line.cells() for line in check.lines()], numeric=(1, 2, 3), strong=(0,)
            ),
            LineChart(f"Predicted returns {check.rate_label}", "Came back", series, height=130),
            Text(check.method(), "note"),
        ]
    return blocks
