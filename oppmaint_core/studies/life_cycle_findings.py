"""A life-cycle study in a supervisor's words."""

from oppmaint_core import formatting as fmt
from oppmaint_core.decision.wording import CORRECTIVE_LABEL, POLICY_LABELS
from oppmaint_core.model.unit_type import Policy
from oppmaint_core.reports.document import BarChart, LineChart, Mark, Series
from oppmaint_core.studies.estimates import Estimate
from oppmaint_core.studies.findings import Column, Findings, Section, in_money, interval
from oppmaint_core.studies.life_cycle import LifeCycle, PolicyKey, Tuning

_POLICY_NAMES: dict[PolicyKey, str] = {
    "corrective": CORRECTIVE_LABEL,
    "threshold": "Age rule",
    "opportunistic": "As advised",
    "tuned": "Cheapest setting",
}
INTERVAL_NOTE = (
    "Ranges in brackets are 95 % confidence intervals. They cover the simulation's own noise, "
    "not errors in the lifetimes or prices."
)


def life_cycle_findings(study: LifeCycle) -> Findings:
    unit_type, run = study.unit_type, study.run
    before, after = study.policies["corrective"], study.policies["opportunistic"]
    early = [fmt.percent(result.early_return_rate.value, 1) for result in (before, after)]
    figures = [
        (
            "Simulated cost per unit",
            f"{fmt.number(before.cost.value)} → {fmt.money(after.cost.value, unit_type.currency)}",
        ),
        (
            "Simulated returns per unit",
            f"{fmt.number(before.returns.value, 1)} → {fmt.number(after.returns.value, 1)}",
        ),
        (f"Repairs back within {fmt.period(unit_type.policy.min_reliability_days)}", " → ".join(early)),
    ]
    sections = [_comparison(study), _breakdown(study), _age_rule(study)]
    details, cautions = [_against_age_rule(study)], []
    if study.tuning:
        sections.append(_search(study, study.tuning))
        details.append(offer(study))
        cautions = offer_cautions(study)
    basis = [
        f"{fmt.count(run.units, 'new unit')} simulated for {_years(study)} from the type's lifetimes, "
        f"with seed {run.seed}. Every policy meets the same part lives.",
        "Only cash counts: logistics, parts and labour at each return, discounted to the first installation "
        f"at {fmt.exact_percent(unit_type.policy.interest_rate)} a year.",
        INTERVAL_NOTE,
    ]
    return Findings(
        "Life-cycle simulation", unit_type, _answer(study), details, cautions, figures, sections, basis
    )


def _years(study: LifeCycle) -> str:
    return "1 year" if study.run.years == 1 else f"{fmt.plain_number(study.run.years)} years"


def _amount(study: LifeCycle, saving: Estimate) -> str:
    """A saving or a loss per unit, with its interval, turned so that the amount is positive."""
    if saving.value < 0:
        saving = Estimate(-saving.value, -saving.high, -saving.low)
    places = 0 if saving.value >= 10 else 2
    money = fmt.money(saving.value, study.unit_type.currency, places)
    return f"{money} per unit ({interval(saving, places)})"


def _answer(study: LifeCycle) -> str:
    ours, start = study.policies["opportunistic"], f"Simulated over {_years(study)},"
    if not study.policies["corrective"].returns.value:
        return f"{start} no unit comes back."
    if not ours.preventive_parts:
        return f"{start} the advice replaces no working part, and so saves nothing."
    amount = _amount(study, ours.saving)
    if ours.saving.low > 0:
        return f"{start} the advice saves {amount} against repairing only what failed."
    if ours.saving.high < 0:
        return f"{start} the advice costs {amount} more than repairing only what failed."
    return f"{start} the advice costs the same as repairing only what failed, within the simulation's noise."


def _against_age_rule(study: LifeCycle) -> str:
    lead = study.saving_over_threshold
    if not study.age_limits:
        return "No simple age rule is cheaper than repairing only what failed."
    if lead.low > 0:
        return f"Against the best simple age rule, the simulated saving is {_amount(study, lead)}."
    if lead.high < 0:
        return f"The best simple age rule does better still, by a simulated {_amount(study, lead)}."
    return "The best simple age rule costs the same as the advice, within the simulation's noise."


def setting_words(policy: Policy) -> str:
    return (
        f"a planning horizon of {fmt.period(policy.horizon_days)} and a weight of unused life "
        f"of {fmt.plain_number(policy.waste_weight)}"
    )


def offer(study: LifeCycle) -> str:
    """What the search found, as confirmed."""
    assert study.tuning
    tried, saving = len(study.tuning.trials), study.tuning.saving
    if not study.other_policy:
        return f"The present setting is the cheapest of the {tried} tried."
    amount = _amount(study, saving)
    outcome = f"saves {amount} against" if saving.value >= 0 else f"costs {amount} more than"
    return (
        f"The cheapest of {tried} settings has {setting_words(study.other_policy)}. "
        f"Simulated on fresh random numbers, it {outcome} the present one."
    )


def offer_cautions(study: LifeCycle) -> list[str]:
    """Reasons not to adopt the cheapest setting."""
    if not (study.tuning and study.other_policy):
        return []
    cautions, rise = [], study.tuning.early_return_rise
    if study.tuning.saving.high < 0:
        cautions.append("The cheapest setting's gain was not confirmed. Keep the present one.")
    elif study.tuning.saving.low <= 0:
        cautions.append("The cheapest setting's gain is within the simulation's noise.")
    if rise.value > 0:
        before, after = (study.policies[key].early_return_rate.value for key in ("opportunistic", "tuned"))
        places = 1 if rise.value >= 0.001 else 2
        cautions.append(
            f"The cheapest setting raises early returns from {fmt.percent(before, places)} to "
            f"{fmt.percent(after, places)}{'' if rise.low > 0 else ', which is within the noise'}."
        )
    return cautions


def _comparison(study: LifeCycle) -> Section:
    unit_type, results = study.unit_type, study.policies.values()
    names = [_POLICY_NAMES[key] for key in study.policies]
    early = f"Back within {fmt.period(unit_type.policy.min_reliability_days)} (%)"
    measures = (
        (in_money("Cost per unit", unit_type), [result.cost for result in results], 0),
        ("Returns per unit", [result.returns for result in results], 2),
        (early, [Estimate(*(100 * each for each in result.early_return_rate)) for result in results], 1),
    )
    charts = [
        BarChart("", title, names, [("", [each.value for each in estimates])], height=130)
        for title, estimates, _ in measures
    ]
    columns = [Column("Policy", names), *(Column(*measure) for measure in measures)]
    columns.insert(2, Column(in_money("Simulated saving", unit_type), [each.saving for each in results], 0))
    return Section("Policies", "Simulated, with 95 % confidence intervals in brackets.", charts, columns)


def _breakdown(study: LifeCycle) -> Section:
    unit_type, results = study.unit_type, study.policies.values()
    names = [_POLICY_NAMES[key] for key in study.policies]
    kinds = [
        (kind, [getattr(each, kind.lower()) for each in results]) for kind in ("Logistics", "Parts", "Labour")
    ]
    columns = [
        Column("Policy", names),
        *(Column(in_money(kind, unit_type), costs, 0) for kind, costs in kinds),
        Column("Working parts replaced", [result.preventive_parts for result in results], 1),
    ]
    chart = BarChart("", in_money("Cost per unit", unit_type), names, kinds, height=130)
    return Section("Where the cash goes", "Simulated, per unit, discounted.", [chart], columns)


def _age_rule(study: LifeCycle) -> Section:
    if not study.age_limits:
        return Section("Age rule", "None of the age rules tried pays, so the best replaces only what failed.")
    return Section(
        "Age rule",
        "The yardstick: at each repair, also replace each of these parts that has reached its age. "
        "It ignores the floor, and was the cheapest of those tried on other random numbers.",
        columns=[
            Column("Component", study.unit_type.labels(study.age_limits)),
            Column("Replace from (days)", list(study.age_limits.values()), 0),
        ],
    )


def _search(study: LifeCycle, tuning: Tuning) -> Section:
    horizon, weight = f"{POLICY_LABELS['horizon_days']} (days)", POLICY_LABELS["waste_weight"]
    cost, present = in_money("Simulated cost per unit", study.unit_type), study.unit_type.policy
    series = []
    for each in sorted({policy.waste_weight for policy, _ in tuning.trials}):
        line = sorted(
            (policy.horizon_days, cost) for policy, cost in tuning.trials if policy.waste_weight == each
        )
        series.append(Series(f"Weight {fmt.plain_number(each)}", [x for x, _ in line], [y for _, y in line]))
    trials = sorted(tuning.trials, key=lambda trial: trial.cost)
    roles = {tuning.policy: "cheapest", present: "present"}
    return Section(
        "Settings tried",
        "The search has random numbers of its own, so these costs differ a little from the others.",
        [
            LineChart(
                horizon,
                in_money("Cost per unit", study.unit_type),
                series,
                [Mark(present.horizon_days, "as set")],
            )
        ],
        [
            Column("Setting", [roles.get(trial.policy, "") for trial in trials]),
            Column(horizon, [trial.policy.horizon_days for trial in trials], 0),
            Column(weight, [trial.policy.waste_weight for trial in trials], 2),
            Column(cost, [trial.cost for trial in trials], 0),
        ],
    )
