"""A life-cycle study in a supervisor's words."""

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.wording import CORRECTIVE_LABEL
from oppmaint_core.analysis.studies.findings import Column, Findings, Section
from oppmaint_core.analysis.studies.life_cycle.study import LifeCycle, PolicyKey, own_rule
from oppmaint_core.analysis.studies.phrases import (
    INTERVAL_NOTE,
    back_early_title,
    floor_of,
    floor_period,
    in_money,
    per_unit,
    rounded,
    simulation_basis,
)
from oppmaint_core.analysis.studies.simulation.estimates import Estimate
from oppmaint_core.formats.document import BarChart
from oppmaint_core.i18n import N_, tr

_RULE_NAMES: dict[PolicyKey, str] = {
    "corrective": CORRECTIVE_LABEL,
    "threshold": N_("Age rule"),
    "paper": N_("Paper's rule"),
    "whole_life": N_("Whole life"),
    "no_floor": N_("As advised, no floor"),
    "tuned": N_("Paper's rule, tuned"),
}
# The charts show the first four rules, under names that fit below a bar.
_CHARTED = (N_("Failed only"), N_("Age rule"), N_("Paper's rule"), N_("Whole life"))
_NOTES = (
    N_(
        "The paper's rule weighs the next return and the unused life thrown away. Whole life weighs the cash "
        "of every later return. The age rule replaces parts from fixed ages, and ignores the floor."
    ),
    N_("The units retire at the end, and whole-life advice is told the service that they have left."),
    N_(
        "This compares ways of repairing new units for good. The bench's savings, and their yearly sum, are "
        "for one repair of the units as they are now."
    ),
    INTERVAL_NOTE,
)


def life_cycle_findings(study: LifeCycle) -> Findings:
    unit_type = study.unit_type
    both = study.result("corrective"), study.result("opportunistic")
    figures = [
        (in_money(tr("Discounted cost per unit"), unit_type), [rounded(each.cost.value, 3) for each in both]),
        (tr("Returns per unit"), [fmt.number(each.returns.value, 1) for each in both]),
        (
            tr("Repairs back within {period}", period=floor_period(unit_type)),
            [fmt.percent(each.early_return_rate.value, 1) for each in both],
        ),
    ]
    sentences = (_floor(study), _other_objective(study), _age_rule(study), _tuned(study))
    gain = study.switch_gain()
    return Findings(
        tr("Life-cycle simulation"),
        unit_type,
        _answer(study),
        [sentence for sentence in sentences if sentence and both[0].returns.value],
        _cautions(study),
        [(label, " → ".join(values)) for label, values in figures],
        [_comparison(study), _breakdown(study), *_age_limits(study)],
        [*simulation_basis(unit_type, study.run), *map(tr, _NOTES)],
        offer=gain if gain.worthwhile and own_rule(unit_type) == "paper" else None,
    )


def _answer(study: LifeCycle) -> str:
    before, after = study.result("corrective"), study.result("opportunistic")
    sign = _sign(study, after.saving)
    if not before.returns.value:
        answer = N_("Simulated over {years}, no unit comes back.")
    elif not after.saving.value and after.preventive_parts == before.preventive_parts:
        answer = N_("Simulated over {years}, the advice replaces only what failed, and so saves nothing.")
    elif sign > 0:
        answer = N_("Simulated over {years}, the advice saves {amount} against repairing only what failed.")
    elif sign < 0:
        answer = N_("Simulated over {years}, the advice costs {amount} more than repairing only what failed.")
    else:
        answer = N_("Simulated over {years}, the advice costs about the same as repairing only what failed.")
    amount = per_unit(after.saving.value, study.unit_type, before.cost.value)
    return tr(answer, years=fmt.years(study.run.years), amount=amount)


def _sign(study: LifeCycle, saving: Estimate) -> int:
    return saving.sign(study.outcomes["paper"].cost.mean())


def _floor(study: LifeCycle) -> str:
    if "no_floor" not in study.outcomes:
        return ""
    price = study.saving("no_floor", "opportunistic")
    if _sign(study, price) <= 0:
        return ""
    sentence = N_("This includes {amount} that is spent to meet the {floor} floor.")
    if 0 < -study.result("opportunistic").saving.value < 2 * price.value:
        sentence = N_("That is the price of the {floor} floor: without it, the advice costs {amount} less.")
    return tr(sentence, amount=per_unit(price.value, study.unit_type), floor=floor_of(study.unit_type))


def _other_objective(study: LifeCycle) -> str:
    saving = study.saving("whole_life", "paper")
    sign, amount = _sign(study, saving), per_unit(saving.value, study.unit_type)
    if sign < 0:
        return tr("The paper's rule costs {amount} less than whole-life advice.", amount=amount)
    if not sign:
        return tr("The paper's rule and whole-life advice cost about the same.")
    if own_rule(study.unit_type) == "whole_life":
        return tr("The paper's rule would cost {amount} more.", amount=amount)
    amount = per_unit(saving.value, study.unit_type, study.result("paper").cost.value)
    return tr("Switching to whole-life advice would save {amount} more.", amount=amount)


def _age_rule(study: LifeCycle) -> str:
    if not study.age_limits:
        return tr("No simple age rule pays.")
    lead = study.saving("opportunistic", "threshold")
    sign, amount = _sign(study, lead), per_unit(lead.value, study.unit_type)
    if sign > 0:
        return tr("The best age rule would cost {amount} more.", amount=amount)
    if not sign:
        return tr("The best age rule costs about the same as the advice.")
    if _floor(study):
        return tr("The best age rule, which ignores the floor, would cost {amount} less.", amount=amount)
    return tr("The best age rule would cost {amount} less.", amount=amount)


def _tuned(study: LifeCycle) -> str:
    if not study.tuned:
        return ""
    policy, saving = study.tuned.policy, study.saving("tuned", "opportunistic")
    sentence = tr(
        "With a horizon of {horizon} and a weight of unused life of {weight}, the paper's rule would cost "
        "{amount} less.",
        horizon=fmt.period(policy.horizon_days),
        weight=fmt.plain_number(policy.waste_weight),
        amount=per_unit(saving.value, study.unit_type),
    )
    return sentence if saving.low > 0 else " ".join((sentence, tr("That is within the noise.")))


def _cautions(study: LifeCycle) -> list[str]:
    """Warn if whole-life advice lost, and was simulated over more years than it plans for."""
    planned, simulated = study.unit_type.policy.service_years, study.run.years
    rivals: tuple[PolicyKey, ...] = ("paper",) if "no_floor" in study.outcomes else ("paper", "threshold")
    if planned >= simulated or all(_sign(study, study.saving("whole_life", rival)) >= 0 for rival in rivals):
        return []
    caution = tr(
        "Whole-life advice plans {planned} ahead, but is judged here over {simulated}. "
        "Simulate as many years as the type has left in service.",
        planned=fmt.years(planned),
        simulated=fmt.years(simulated),
    )
    return [caution]


def _rows(study: LifeCycle) -> tuple[list[PolicyKey], Column]:
    names = {key: tr(name) for key, name in _RULE_NAMES.items() if key in study.outcomes}
    own = own_rule(study.unit_type)
    names[own] = tr("{rule} (as advised)", rule=names[own])
    return list(names), Column(tr("Rule"), list(names.values()))


def _bars(title: str, series: dict[str, list[float]]) -> BarChart:
    charted = [(name, values[: len(_CHARTED)]) for name, values in series.items()]
    return BarChart("", title, [tr(name) for name in _CHARTED], charted, height=130)


def _comparison(study: LifeCycle) -> Section:
    unit_type, (keys, names) = study.unit_type, _rows(study)
    results = [study.result(key) for key in keys]
    early = [Estimate(*(100 * each for each in result.early_return_rate)) for result in results]
    costs, returns = [each.cost.value for each in results], [each.returns.value for each in results]
    cost_title, returns_title = in_money(tr("Cost per unit"), unit_type), tr("Returns per unit")
    columns = [
        names,
        Column(cost_title, costs, 0),
        Column(in_money(tr("Simulated saving"), unit_type), [result.saving for result in results], 0),
        Column(returns_title, returns, 1),
        Column(back_early_title(unit_type), early, 1),
    ]
    bars = {cost_title: costs, returns_title: returns, tr("Back early (%)"): [each.value for each in early]}
    note = tr("The paper's rule looks only to the next failure. Brackets are 95 % confidence intervals.")
    return Section(tr("Rules"), note, [_bars(title, {"": values}) for title, values in bars.items()], columns)


def _breakdown(study: LifeCycle) -> Section:
    unit_type, (keys, names) = study.unit_type, _rows(study)
    results = [study.result(key) for key in keys]
    kinds = {
        tr("Logistics"): [result.logistics for result in results],
        tr("Parts"): [result.parts for result in results],
        tr("Labour"): [result.labour for result in results],
    }
    columns = [
        names,
        *(Column(in_money(kind, unit_type), costs, 0) for kind, costs in kinds.items()),
        Column(tr("Working parts replaced"), [result.preventive_parts for result in results], 1),
    ]
    chart = _bars(in_money(tr("Cost per unit"), unit_type), kinds)
    return Section(tr("Where the cash goes"), tr("Simulated, per unit, discounted."), [chart], columns)


def _age_limits(study: LifeCycle) -> list[Section]:
    note = tr(
        "The yardstick: at each repair, also replace each of these parts that has reached its age. It is "
        "the cheapest of 23 rules tried. For ages to work by, print the Guide."
    )
    years = [days / fmt.DAYS_PER_YEAR for days in study.age_limits.values()]
    columns = [
        Column(tr("Component"), study.unit_type.labels(study.age_limits)),
        Column(tr("Replace from (years)"), years, 1),
    ]
    return [Section(tr("Age rule"), note, columns=columns)] if study.age_limits else []
