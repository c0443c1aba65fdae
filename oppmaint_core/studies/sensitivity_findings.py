"""A sensitivity study in a supervisor's words."""

from oppmaint_core import formatting as fmt
from oppmaint_core.decision.wording import CORRECTIVE_LABEL, POLICY_LABELS
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.reports.document import LineChart, Mark, Series
from oppmaint_core.studies.findings import Column, Findings, Section, in_money
from oppmaint_core.studies.fleet_findings import EXPECTED_NOTE
from oppmaint_core.studies.plan_changes import plan_change
from oppmaint_core.studies.sensitivity import Change, Sensitivity, Sweep

_CHART_HEIGHT = 120


class _Axis:
    """A swept figure in the unit in which people give it."""

    def __init__(self, unit_type: UnitType, key: str) -> None:
        self.label = POLICY_LABELS[key]
        self.unit, self.scale, self.places = {
            "horizon_days": ("days", 1, 0),
            "waste_weight": ("", 1, 2),
            "interest_rate": ("%", 100, 1),
            "logistic_cost": (unit_type.currency, 1, 0),
        }[key]
        self.title = f"{self.label} ({self.unit})" if self.unit else self.label

    def words(self, *values: float) -> str:
        """One value, or a range."""
        numbers = dict.fromkeys(fmt.number(self.scale * value, self.places) for value in values)
        return f"{' to '.join(numbers)}\u00a0{self.unit}".strip()


def sensitivity_findings(study: Sensitivity) -> Findings:
    unit_type, single = study.subjects.unit_type, len(study.choices) == 1
    answer, details, figures = _for_one_unit(study) if single else _for_a_fleet(study)
    sections = [_sweep_section(unit_type, sweep, single) for sweep in study.sweeps]
    if any(sweep.changes for sweep in study.sweeps):
        sections.insert(0, _changes_section(study))
    cautions = study.subjects.omissions()
    if not all(choice.proven_optimal for choice in study.choices):
        cautions.append("These plans are the best found, so a small change may come from the search itself.")
    basis = [study.subjects.source, "One figure moves at a time; the others stay as set.", EXPECTED_NOTE]
    return Findings("Sensitivity study", unit_type, answer, details, cautions, figures, sections, basis)


def _for_one_unit(study: Sensitivity) -> tuple[str, list[str], list[tuple[str, str]]]:
    unit_type = study.subjects.unit_type
    answer = "The plan stays the same at every value tried."
    if changes := [(sweep, change) for sweep in study.sweeps for change in sweep.changes]:
        sweep, change = min(changes, key=lambda pair: pair[0].distance_to(pair[1]))
        figure, present, place, effect = _described(study, sweep, change)
        answer = f"The nearest change: with the {figure.lower()} {place} (now {present}), {effect}."
    names = fmt.listing(unit_type.labels(study.choices[0].recommended.replace)) or "no working part"
    details = [f"As set, the plan replaces {names}. Of the values tried, these keep that plan:"]
    axes = [_Axis(unit_type, sweep.key) for sweep in study.sweeps]
    figures = [(a.label, a.words(*s.steady_range())) for a, s in zip(axes, study.sweeps, strict=True)]
    return answer, details, figures


def _for_a_fleet(study: Sensitivity) -> tuple[str, list[str], list[tuple[str, str]]]:
    unit_type, units = study.subjects.unit_type, fmt.count(len(study.choices), "unit")
    sweep, point = max(((s, p) for s in study.sweeps for p in s.points), key=lambda pair: pair[1].changed)
    axis = _Axis(unit_type, sweep.key)
    answer = f"All {units} keep their plans at every value tried."
    if point.changed:
        answer = (
            f"Of the values tried, {axis.label.lower()} matters most: at {axis.words(point.value)}, "
            f"{fmt.number(point.changed)} of {units} get another plan."
        )
    figures = []
    for sweep in study.sweeps:
        axis, counts = _Axis(unit_type, sweep.key), [point.replacements for point in sweep.points]
        figures.append((axis.label, f"{fmt.number(min(counts), 1)} to {fmt.number(max(counts), 1)} parts"))
    return answer, ["Working parts replaced per unit, over each figure's range:"], figures


def _changes_section(study: Sensitivity) -> Section:
    rows = [_described(study, sweep, change) for sweep in study.sweeps for change in sweep.changes]
    titles = ("Figure", "As set", "The plan changes", "How")
    return Section(
        "Where the plan changes",
        "Each change comes on top of those nearer to the value as set.",
        columns=[Column(title, texts) for title, texts in zip(titles, zip(*rows, strict=True), strict=True)],
    )


def _described(study: Sensitivity, sweep: Sweep, change: Change) -> tuple[str, str, str, str]:
    """The figure, its present value, where the plan changes and how, going away from that value."""
    unit_type, rising = study.subjects.unit_type, change.value > sweep.present
    axis = _Axis(unit_type, sweep.key)
    place = f"{'above' if rising else 'below'} {axis.words(change.value)}"
    if not study.choices[0].proven_optimal:
        place = f"at {axis.words(change.high if rising else change.low)}"
    plans = (change.below, change.above) if rising else (change.above, change.below)
    return axis.label, axis.words(sweep.present), place, plan_change(unit_type, *plans, most=5)


def _sweep_section(unit_type: UnitType, sweep: Sweep, single: bool) -> Section:
    axis, points = _Axis(unit_type, sweep.key), sweep.points
    x = [axis.scale * point.value for point in points]
    marks = [
        Mark(axis.scale * sweep.present, "as set"),
        *(Mark(axis.scale * c.value, "") for c in sweep.changes),
    ]
    costs, corrective = [point.cost for point in points], [point.corrective_cost for point in points]
    benefits, counts = [point.benefit for point in points], [point.replacements for point in points]
    benefit_title = in_money("Net benefit", unit_type)

    def chart(title: str, *series: Series) -> LineChart:
        return LineChart(axis.title, title, series, marks, height=_CHART_HEIGHT)

    charts = [
        chart(
            in_money("Cost", unit_type),
            Series("As advised", x, costs),
            Series(CORRECTIVE_LABEL, x, corrective),
        ),
        chart(benefit_title, Series("", x, benefits)),
        chart("Parts replaced", _steps(sweep, axis) if sweep.changes else Series("", x, counts)),
    ]
    columns = [
        Column(axis.title, x, axis.places),
        Column(in_money("As advised", unit_type), costs, 0),
        Column(in_money(CORRECTIVE_LABEL, unit_type), corrective, 0),
        Column(benefit_title, benefits, 0),
        Column("Working parts replaced", counts, 0 if single else 2),
    ]
    if single:
        note = "Upright lines without a label show where the plan changes." if sweep.changes else ""
        return Section(axis.label, note, charts, columns)
    changed = Column("Units with another plan", [point.changed for point in points], 0)
    return Section(axis.label, "Means per unit.", charts, [*columns, changed])


def _steps(sweep: Sweep, axis: _Axis) -> Series:
    """A single unit's count of parts jumps at each change of plan."""
    first, last = sweep.points[0], sweep.points[-1]
    jumps = [(change.value, len(plan)) for change in sweep.changes for plan in (change.below, change.above)]
    corners = [(first.value, first.replacements), *jumps, (last.value, last.replacements)]
    return Series("", [axis.scale * x for x, _ in corners], [y for _, y in corners])
