"""The one-page guide for a type, as it is printed and as the Studies screen shows it."""

import math
from collections.abc import Iterable, Sequence

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.studies.findings import Column, Findings, Section
from oppmaint_core.analysis.studies.guide.study import Guide, GuideLine, study_guide
from oppmaint_core.analysis.studies.phrases import floor_of, simulation_basis
from oppmaint_core.formats import document as doc
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

# What fits on one page beside the sentences. A row with a long name takes several lines.
_MOST_PRINTED_LINES = 24
_LETTERS_IN_A_LINE = 34
_MOST_PRINTED_LETTERS = 350
_HOW_TO_READ = N_(
    "Ages are time in service. Below the first age, keep the part. Up to the last, it depends on what "
    "else comes out and on the other parts' ages: the bench weighs those for each unit."
)


def guide_document(unit_type: UnitType, revision: str = "", progress: Progress = no_progress) -> doc.Document:
    """Make the printable page that says from what age each part is usually worth replacing."""
    return guide_findings(study_guide(unit_type, progress)).document(revision)


def guide_findings(guide: Guide) -> Findings:
    unit_type = guide.unit_type
    listed = sorted(
        (line for line in guide.lines if line.sometimes < math.inf),
        key=lambda line: (line.usually, line.sometimes),
    )
    others = [line.component.label for line in guide.lines if line.sometimes == math.inf]
    answer = tr("While a unit is open, also replace each part that is past its usual age.")
    if not guide.repairs:
        answer = tr("No simulated unit came back, so there are no ages to give.")
    elif not any(line.usually < math.inf for line in listed):
        answer = tr("Usually, replace only what has failed.")
    details = [text for text in (_only_when_failed(others) if listed else "", _worth(guide)) if text]
    sections = [Section(tr("Ages"), tr(_HOW_TO_READ), columns=_columns(listed))] if listed else []
    basis = [
        tr_count(
            "The ages are read off the advice at {count} simulated repair. "
            "Sometimes is 1 repair in 10, usually is 1 in 2, and nearly always is 9 in 10.",
            "The ages are read off the advice at {count} simulated repairs. "
            "Sometimes is 1 repair in 10, usually is 1 in 2, and nearly always is 9 in 10.",
            guide.repairs,
        ),
        *simulation_basis(unit_type, guide.run),
    ]
    page = [*_page_table(listed), *map(doc.Text, details), doc.Text(basis[0], "note")]
    return Findings(
        tr("Replacement guide"), unit_type, answer, details, (), (), sections, basis, single_page=page
    )


def _only_when_failed(names: list[str]) -> str:
    most = len(names)
    while most > 2 and len(fmt.listing(names, most)) > _MOST_PRINTED_LETTERS:
        most -= 1
    return tr("Replace these only when they fail: {parts}.", parts=fmt.listing(names, most)) if names else ""


def _worth(guide: Guide) -> str:
    """Say what share of the advice's saving is kept by following the printed ages alone."""
    has_floor = guide.unit_type.policy.min_reliability > 0
    unchecked = (
        tr("Only the bench checks the {floor} floor.", floor=floor_of(guide.unit_type)) if has_floor else ""
    )
    if guide.advice_saving.low <= 0 or guide.guide_saving.low <= 0:
        return unchecked
    share = guide.guide_saving.value / guide.advice_saving.value
    kept = tr(
        "In simulation, the usual ages alone save {share} of what the bench's advice does.",
        share=fmt.percent(share),
    )
    if share > 0.995:
        kept = tr("In simulation, the usual ages alone save as much as the bench's advice does.")
    return f"{kept} {unchecked}".strip()


def _age(days: float) -> str:
    if math.isinf(days):
        return "–"
    if days < fmt.DAYS_PER_YEAR:
        months = round(days / fmt.DAYS_PER_MONTH)
        return tr_count("{count} month", "{count} months", months) if months else tr("any age")
    years = days / fmt.DAYS_PER_YEAR
    return fmt.years(round(years, 1 if years < 10 else 0))


def _ages(lines: Sequence[GuideLine], ages: Iterable[float]) -> list[str]:
    """Word an age for each line. One that rests on a guessed lifetime says so."""
    return [
        tr("{age} (guess)", age=_age(days))
        if line.component.wear_is_guess and days < math.inf
        else _age(days)
        for line, days in zip(lines, ages, strict=True)
    ]


def _name(line: GuideLine) -> str:
    component = line.component
    if component.quantity == 1:
        return component.label
    name = N_("{part} (set of {count})") if component.replace_together else N_("{part} (each of {count})")
    return tr(name, part=component.label, count=component.quantity)


def _columns(lines: Sequence[GuideLine]) -> list[Column]:
    columns = [
        Column(tr("Component"), [_name(line) for line in lines]),
        Column(tr("Part number"), [line.component.id for line in lines]),
        Column(tr("Sometimes from"), _ages(lines, (line.sometimes for line in lines)), 0),
        Column(tr("Usually from"), _ages(lines, (line.usually for line in lines)), 0),
        Column(tr("Nearly always from"), _ages(lines, (line.nearly_always for line in lines)), 0),
    ]
    return columns if any(line.component.name for line in lines) else [columns[0], *columns[2:]]


def _page_table(lines: Sequence[GuideLine]) -> list[doc.Block]:
    """List the parts that are replaced most often, as many as fit on the page."""
    room, printed = _MOST_PRINTED_LINES, set()
    for line in sorted(lines, key=lambda line: -line.share_of_repairs):
        room -= math.ceil(max(len(_name(line)), 2 * len(line.component.id)) / _LETTERS_IN_A_LINE)
        if room >= 0:
            printed.add(line.component.id)
    if not printed:
        return []
    table = Section("", columns=_columns([line for line in lines if line.component.id in printed])).table()
    blocks: list[doc.Block] = [table, doc.Text(tr(_HOW_TO_READ))]
    if more := len(lines) - len(printed):
        blocks.append(
            doc.Text(
                tr_count(
                    "The advice less often replaces {count} other part: see the Guide on screen.",
                    "The advice less often replaces {count} other parts: see the Guide on screen.",
                    more,
                )
            )
        )
    return blocks
