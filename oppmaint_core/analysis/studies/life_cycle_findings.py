"""A life-cycle study in a supervisor's words."""

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.studies.findings import Column, Findings, Section
from oppmaint_core.analysis.studies.life_cycle import LifeCycle, PolicyKey, own_rule
from oppmaint_core.analysis.studies.phrases import (
    INTERVAL_NOTE,
    RETIRING_NOTE,
    about,
    back_early,
    in_money,
    rounded,
    share_in_brackets,
    simulation_basis,
    the_floor,
    years_in_words,
)
from oppmaint_core.analysis.studies.simulation.estimates import Estimate
from oppmaint_core.formats.document import BarChart

_RULE_NAMES: dict[PolicyKey, str] = {
    "corrective": "Only what failed",
    "threshold": "Age rule",
    "paper": "Paper's rule",
    "whole_life": "Whole life",
    "no_floor": "As advised, no floor",
    "tuned": "Paper's rule, tuned",
}
# The charts show the first four rules, under names that fit below a bar.
_CHARTED = ("Failed only", "Age rule", "Paper's rule", "Whole life")
_RULES_NOTE = (
    "The paper's rule weighs the next return and the unused life thrown away. Whole life weighs the cash of "
    "every later return. The age rule replaces parts from fixed ages, and ignores the floor."
)


def life_cycle_findings(study: LifeCycle) -> Findings:
    unit_type = study.unit_type
    basis = [*simulation_basis(unit_type, study.run), _RULES_NOTE, RETIRING_NOTE, INTERVAL_NOTE]
    before, after = study.result("corrective"), study.result("opportunistic")
    figures = [
        (
            in_money("Discounted cost per unit", unit_type),
            f"{rounded(before.cost.value, 3)} → {rounded(after.cost.value, 3)}",
        ),
        ("Returns per unit", " → ".join(fmt.number(each.returns.value, 1) for each in (before, after))),
        (
            f"Repairs {back_early(unit_type)}",
            " → ".join(fmt.percent(each.early_return_rate.value, 1) for each in (before, after)),
        ),
    ]
    sentences = (_floor(study), _other_objective(study), _age_rule(study), _tuned(study))
    details = [sentence for sentence in sentences if sentence and before.returns.value]
    gain = study.switch_gain()
    return Findings(
        "Life-cycle simulation",
        unit_type,
        _answer(study),
        details,
        _cautions(study),
        figures,
        [_comparison(study), _breakdown(study), *_age_limits(study)],
        basis,
        offer=gain if gain.worthwhile and own_rule(unit_type) == "paper" else None,
    )


def _answer(study: LifeCycle) -> str:
    before, after = study.result("corrective"), study.result("opportunistic")
    start, saving = f"Simulated over {years_in_words(study.run.years)},", after.saving
    if not before.returns.value:
        return f"{start} no unit comes back."
    if not saving.value and after.preventive_parts == before.preventive_parts:
        return f"{start} the advice replaces only what failed, and so saves nothing."
    amount = f"{_a_unit(study, saving)}{share_in_brackets(saving.value, before.cost.value)}"
    if _sign(study, saving) > 0:
        return f"{start} the advice saves {amount} against repairing only what failed."
    if _sign(study, saving) < 0:
        return f"{start} the advice costs {amount} more than repairing only what failed."
    return f"{start} the advice costs about the same as repairing only what failed."


def _sign(study: LifeCycle, saving: Estimate) -> int:
    return saving.sign(study.outcomes["paper"].cost.mean())


def _a_unit(study: LifeCycle, saving: Estimate) -> str:
    return f"{about(saving.value, study.unit_type)} a unit"


def _floor(study: LifeCycle) -> str:
    if (
        "no_floor" not in study.outcomes
        or _sign(study, price := study.saving("no_floor", "opportunistic")) <= 0
    ):
        return ""
    floor = the_floor(study.unit_type)
    if 0 < -study.result("opportunistic").saving.value < 2 * price.value:
        return f"That is the price of {floor}: without it, the advice costs {_a_unit(study, price)} less."
    return f"This includes {_a_unit(study, price)} that is spent to meet {floor}."


def _other_objective(study: LifeCycle) -> str:
    saving, in_use = study.saving("whole_life", "paper"), own_rule(study.unit_type) == "whole_life"
    amount = f"{_a_unit(study, saving)}{share_in_brackets(saving.value, study.result('paper').cost.value)}"
    if _sign(study, saving) > 0:
        if in_use:
            return f"The paper's rule would cost {_a_unit(study, saving)} more."
        return f"Switching to whole-life advice would save {amount} more."
    if _sign(study, saving) < 0:
        return f"The paper's rule costs {_a_unit(study, saving)} less than whole-life advice."
    return "The paper's rule and whole-life advice cost about the same."


def _age_rule(study: LifeCycle) -> str:
    lead = study.saving("opportunistic", "threshold")
    if not study.age_limits:
        return "No simple age rule pays."
    if _sign(study, lead) > 0:
        return f"The best age rule would cost {_a_unit(study, lead)} more."
    if _sign(study, lead) < 0:
        ignoring = ", which ignores the floor," if _floor(study) else ""
        return f"The best age rule{ignoring} would cost {_a_unit(study, lead)} less."
    return "The best age rule costs about the same as the advice."


def _tuned(study: LifeCycle) -> str:
    if not study.tuned:
        return ""
    policy, saving = study.tuned.policy, study.saving("tuned", "opportunistic")
    return (
        f"With a horizon of {fmt.period(policy.horizon_days)} and a weight of unused life of "
        f"{fmt.plain_number(policy.waste_weight)}, the paper's rule would cost {_a_unit(study, saving)} less"
        f"{'' if saving.low > 0 else ', which is within the noise'}."
    )


def _cautions(study: LifeCycle) -> list[str]:
    """Whole-life advice may lose by being judged over more years than it plans for."""
    planned, simulated = study.unit_type.policy.service_years, study.run.years
    rivals: tuple[PolicyKey, ...] = ("paper",) if "no_floor" in study.outcomes else ("paper", "threshold")
    if planned >= simulated or all(_sign(study, study.saving("whole_life", rival)) >= 0 for rival in rivals):
        return []
    return [
        f"Whole-life advice plans for {years_in_words(planned)} more of service, and is judged here over "
        f"{years_in_words(simulated)}. Simulate as many years as the type has left in service."
    ]


def _rows(study: LifeCycle) -> tuple[list[PolicyKey], Column]:
    keys, own = [key for key in _RULE_NAMES if key in study.outcomes], own_rule(study.unit_type)
    return keys, Column("Rule", [f"{_RULE_NAMES[k]}{' (as advised)' if k == own else ''}" for k in keys])


def _comparison(study: LifeCycle) -> Section:
    unit_type, (keys, names) = study.unit_type, _rows(study)
    results = [study.result(key) for key in keys]
    early = [Estimate(*(100 * each for each in result.early_return_rate)) for result in results]
    cost = Column(in_money("Cost per unit", unit_type), [result.cost.value for result in results], 0)
    returns = Column("Returns per unit", [result.returns.value for result in results], 1)
    columns = [
        names,
        cost,
        Column(in_money("Simulated saving", unit_type), [result.saving for result in results], 0),
        returns,
        Column(f"{back_early(unit_type).capitalize()} (%)", early, 1),
    ]
    bars = {
        cost.title: [result.cost.value for result in results],
        returns.title: [result.returns.value for result in results],
        "Back early (%)": [each.value for each in early],
    }
    charts = [
        BarChart("", title, _CHARTED, [("", values[: len(_CHARTED)])], height=130)
        for title, values in bars.items()
    ]
    note = "The paper's rule looks only to the next failure. Brackets are 95 % confidence intervals."
    return Section("Rules", note, charts, columns)


def _breakdown(study: LifeCycle) -> Section:
    unit_type, (keys, names) = study.unit_type, _rows(study)
    results = [study.result(key) for key in keys]
    kinds = {
        "Logistics": [result.logistics for result in results],
        "Parts": [result.parts for result in results],
        "Labour": [result.labour for result in results],
    }
    columns = [
        names,
        *(Column(in_money(kind, unit_type), costs, 0) for kind, costs in kinds.items()),
        Column("Working parts replaced", [result.preventive_parts for result in results], 1),
    ]
    series = [(kind, costs[: len(_CHARTED)]) for kind, costs in kinds.items()]
    chart = BarChart("", in_money("Cost per unit", unit_type), _CHARTED, series, height=130)
    return Section("Where the cash goes", "Simulated, per unit, discounted.", [chart], columns)


def _age_limits(study: LifeCycle) -> list[Section]:
    note = (
        "The yardstick: at each repair, also replace each of these parts that has reached its age. It is "
        "the cheapest of 23 rules tried. For ages to work by, print the Guide."
    )
    columns = [
        Column("Component", study.unit_type.labels(study.age_limits)),
        Column("Replace from (years)", [days / fmt.DAYS_PER_YEAR for days in study.age_limits.values()], 1),
    ]
    return [Section("Age rule", note, columns=columns)] if study.age_limits else []
