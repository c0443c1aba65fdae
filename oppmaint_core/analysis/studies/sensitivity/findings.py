"""A sensitivity study in a supervisor's words. A figure that makes little difference gets one sentence."""

from collections.abc import Collection
from statistics import fmean
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.studies.findings import Column, Findings, Section
from oppmaint_core.analysis.studies.phrases import in_money
from oppmaint_core.analysis.studies.sensitivity.study import PlanChange, Sensitivity, Sweep
from oppmaint_core.analysis.studies.worth.figures import what_savings_count
from oppmaint_core.formats.document import LineChart, Mark, Series
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.model.pieces import describe_pieces
from oppmaint_core.model.policy_words import POLICY_LABELS
from oppmaint_core.model.unit_type import UnitType

_CHART_HEIGHT = 120
# A figure matters to a fleet if it changes more than this share of the plans, and of the parts replaced.
_LITTLE = 0.1


class _SweptFigure:
    """A swept figure in the unit in which people give it."""

    def __init__(self, unit_type: UnitType, key: str) -> None:
        self.label = tr(POLICY_LABELS[key])
        self.unit, self.scale, self.places = {
            "horizon_days": (tr("days"), 1, 0),
            "waste_weight": ("", 1, 2),
            "interest_rate": ("%", 100, 1),
            "logistic_cost": (unit_type.currency, 1, 0),
            "service_years": (tr("years"), 1, 1),
        }[key]
        self.title = f"{self.label} ({self.unit})" if self.unit else self.label

    def words(self, *values: float) -> str:
        """Word one value, or a range."""
        shown = [round(self.scale * value, self.places) for value in values]
        low, high = (fmt.number(each, self.places if each % 1 else 0) for each in (shown[0], shown[-1]))
        span = low if low == high else tr("{low} to {high}", low=low, high=high)
        return f"{span}\u00a0{self.unit}".strip()


class _Described(NamedTuple):
    """A change of plan in words, described in the direction away from the figure's present value."""

    figure: str
    present: str
    place: str
    effect: str


def sensitivity_findings(study: Sensitivity) -> Findings:
    unit_type = study.subjects.unit_type
    telling = [sweep for sweep in study.sweeps if _matters(study, sweep)]
    answer, details = (_for_one_unit if study.single else _for_a_fleet)(study, telling)
    if slight := [_range_of(unit_type, sweep) for sweep in study.sweeps if sweep not in telling]:
        sentence = (
            N_("These make no difference: {figures}.")
            if study.single
            else N_("These make little difference: {figures}.")
        )
        details.append(tr(sentence, figures=fmt.listing(slight)))
    sections = [_sweep_section(study, sweep) for sweep in telling]
    if study.single and telling:
        sections.insert(0, _changes_section(study))
    cautions = list(study.subjects.omissions)
    if study.single and not study.present.proven_optimal:
        cautions.append(
            tr("These plans are the best found, so a small change may come from the search itself.")
        )
    basis = [study.subjects.source, tr("One figure moves at a time; the others stay as set.")]
    basis.append(what_savings_count(unit_type.policy.objective))
    return Findings(tr("Sensitivity study"), unit_type, answer, details, cautions, (), sections, basis)


def _matters(study: Sensitivity, sweep: Sweep) -> bool:
    if study.single:
        return bool(sweep.changes)
    counts = [point.replacements for point in sweep.points]
    many_change = max(point.changed for point in sweep.points) > _LITTLE * len(study.subjects.states)
    return many_change and max(counts) - min(counts) > max(_LITTLE, _LITTLE * max(counts))


def _range_of(unit_type: UnitType, sweep: Sweep) -> str:
    axis = _SweptFigure(unit_type, sweep.key)
    return f"{axis.label} ({axis.words(sweep.points[0].value, sweep.points[-1].value)})"


def _for_one_unit(study: Sensitivity, telling: list[Sweep]) -> tuple[str, list[str]]:
    names = fmt.listing(describe_pieces(study.subjects.unit_type, study.present.plans[0]))
    details = [
        tr("As set, the plan replaces {parts}.", parts=names)
        if names
        else tr("As set, the plan replaces no working part.")
    ]
    if not telling:
        return tr("The plan stays the same at every value tried."), details
    changes = [(sweep, change) for sweep in telling for change in sweep.changes]
    figure, present, place, effect = _described(
        study, *min(changes, key=lambda pair: pair[0].distance_to(pair[1]))
    )
    # Translators: as in "The nearest change: Interest rate above 18 % (now 15 %)."
    nearest = tr(
        "The nearest change: {figure} {place} (now {present}).", figure=figure, place=place, present=present
    )
    return f"{nearest} {effect}", details


def _for_a_fleet(study: Sensitivity, telling: list[Sweep]) -> tuple[str, list[str]]:
    count, now = len(study.subjects.states), fmean(map(len, study.present.plans))
    if not telling:
        answer = tr_count(
            "On {count} unit, the advice hardly depends on the figures tried.",
            "On {count} units, the advice hardly depends on the figures tried.",
            count,
        )
        return answer, []
    pairs = ((sweep, point) for sweep in telling for point in sweep.points)
    sweep, point = max(pairs, key=lambda pair: abs(pair[1].replacements - now))
    axis = _SweptFigure(study.subjects.unit_type, sweep.key)
    answer = tr_count(
        "On {count} unit, one figure matters most: {figure}.",
        "On {count} units, one figure matters most: {figure}.",
        count,
        figure=axis.label,
    )
    effect = tr(
        "At {value}, the advice replaces {then} working parts a unit, against {now} as set.",
        value=axis.words(point.value),
        then=fmt.number(point.replacements, 1),
        now=fmt.number(now, 1),
    )
    return f"{answer} {effect}", []


def _changes_section(study: Sensitivity) -> Section:
    rows = [_described(study, sweep, change) for sweep in study.sweeps for change in sweep.changes]
    titles = (tr("Figure"), tr("As set"), tr("The plan changes"), tr("How"))
    return Section(
        tr("Changes"),
        tr("Each change comes on top of those nearer to the value as set."),
        columns=[Column(title, texts) for title, texts in zip(titles, zip(*rows, strict=True), strict=True)],
    )


def _described(study: Sensitivity, sweep: Sweep, change: PlanChange) -> _Described:
    unit_type, rising = study.subjects.unit_type, change.value > sweep.present
    axis = _SweptFigure(unit_type, sweep.key)
    place = tr(N_("above {value}") if rising else N_("below {value}"), value=axis.words(change.value))
    if not study.changes_are_located:
        place = tr("at {value}", value=axis.words(change.high if rising else change.low))
    plans = (change.below, change.above) if rising else (change.above, change.below)
    return _Described(axis.label, axis.words(sweep.present), place, _plan_change(unit_type, *plans))


def _plan_change(unit_type: UnitType, before: Collection[str], after: Collection[str]) -> str:
    """Say how two plans differ, as in "Add Fan. Keep Relay."."""
    kept = set(before) - unit_type.nesting().with_contents(after)
    moves = ((N_("Add {parts}."), set(after) - set(before)), (N_("Keep {parts}."), kept))
    return " ".join(
        tr(move, parts=fmt.listing(describe_pieces(unit_type, ids), 5)) for move, ids in moves if ids
    )


def _sweep_section(study: Sensitivity, sweep: Sweep) -> Section:
    unit_type, points = study.subjects.unit_type, sweep.points
    axis, saving_title = _SweptFigure(unit_type, sweep.key), in_money(tr("Saving"), unit_type)
    x = [axis.scale * point.value for point in points]
    savings, counts = [point.saving for point in points], [point.replacements for point in points]
    replaced = _steps(sweep, axis) if study.changes_are_located else Series("", x, counts)
    # The line at 0 keeps a small difference from filling the chart.
    marks = [Mark(axis.scale * sweep.present, tr("as set"))], [Mark(0, "")]
    charts = [
        LineChart(axis.title, title, [series], *marks, _CHART_HEIGHT)
        for title, series in (
            (tr("Working parts replaced"), replaced),
            (saving_title, Series("", x, savings)),
        )
        if max(series.y) - min(series.y) > _LITTLE * max(map(abs, series.y))
    ]
    columns = [
        Column(axis.title, x, axis.places),
        Column(tr("Working parts replaced"), counts, 0 if study.single else 1),
        Column(saving_title, savings, 0),
    ]
    if study.single:
        return Section(axis.label, tr("The saving is against repairing only what failed."), charts, columns)
    changed = Column(tr("Units with another plan"), [point.changed for point in points], 0)
    return Section(
        axis.label, tr("Means per unit, against repairing only what failed."), charts, [*columns, changed]
    )


def _steps(sweep: Sweep, axis: _SweptFigure) -> Series:
    """Draw a single unit's count of parts, which jumps at each change of plan."""
    first, last = sweep.points[0], sweep.points[-1]
    jumps = [(change.value, len(plan)) for change in sweep.changes for plan in (change.below, change.above)]
    corners = [(first.value, first.replacements), *jumps, (last.value, last.replacements)]
    return Series("", [axis.scale * x for x, _ in corners], [y for _, y in corners])
