"""The report's prices and chances. A chance is a prediction, and is never worded like a test result."""

import math

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.result import SIX_MONTHS, Plan
from oppmaint_core.formats.document import (
    Block,
    Heading,
    LineChart,
    Mark,
    PrintedTable,
    Series,
    SideBySide,
    Text,
)
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model import fleet_words
from oppmaint_core.workflows.reports.papers.findings import Stage, is_given_up

_LEFT_SHARE = 0.54
_CHART_HEIGHT = 104


class Predictions:
    """Sets the plan that was chosen beside repairing only what failed, and beside the advice."""

    def __init__(self, snapshot: Snapshot, stage: Stage) -> None:
        self._decision = decision = snapshot.decision
        self._policy, self._stage, self._details = decision.unit_type.policy, stage, snapshot.details
        self._check = wording.check_of(decision.unit_type)
        if is_given_up(snapshot.details):
            title = tr("If repaired")
        else:
            title = tr("Planned") if stage == "draft" or not snapshot.details.work_done else tr("Done")
        self._plans = {title: decision.chosen}
        if decision.overridden:
            self._plans[tr(wording.ADVISED_LABEL)] = decision.recommended
        if all(plan.replace != decision.corrective.replace for plan in self._plans.values()):
            self._plans[tr(wording.CORRECTIVE_LABEL)] = decision.corrective

    def choices(self) -> Block:
        """Give one price and one chance for each plan, and say how far the chances can be trusted."""
        currency, days = self._decision.unit_type.currency, self._policy.min_reliability_days
        rows = [
            (title, fmt.money(plan.cost.now, currency, 2), self._chance(plan.reliability, days))
            for title, plan in self._plans.items()
        ]
        headers = ("", tr("Parts and labour"), tr("Chance of lasting {period}", period=fmt.period(days)))
        table = PrintedTable(headers, rows, numeric=[1, 2], strong=[0])
        return SideBySide([table], self._standing(), _LEFT_SHARE)

    def _chance(self, chance: float, days: float) -> str:
        """An older decision keeps the decimals with which it was signed."""
        if self._stage != "older":
            return wording.chance_text(self._decision.unit_type, chance, days)
        floor = self._policy.min_reliability if days == self._policy.min_reliability_days else None
        return fmt.chance(chance, floor)

    def _mean_life(self, plan: Plan) -> str:
        days = plan.mean_residual_life
        if self._stage == "older" or self._check.state == "checked" or math.isinf(days):
            return fmt.age(days)
        years = round(days / fmt.DAYS_PER_YEAR)
        return tr(
            "about {time}",
            time=fmt.period(years * fmt.DAYS_PER_YEAR if years > 1 else round(fmt.rounded(days))),
        )

    def _standing(self) -> list[Block]:
        """Say how the chosen plan stands against the floor, and the type against its record."""
        decision, check, blocks = self._decision, self._check, list[Block]()
        given_up, meets_floor = is_given_up(self._details), decision.chosen.meets_floor
        if self._stage == "older":
            # Releases 1 and 2 did not check a type against its record.
            floor = fmt.exact_percent(self._policy.min_reliability)
            said = (
                N_("Predicted to meet the {percent} target.")
                if meets_floor
                else N_("Predicted to miss the {percent} target.")
            )
            return [] if given_up else [Text(tr(said, percent=floor), "strong")]
        if not given_up:
            blocks.append(Text(f"{wording.chance_status(decision, decision.chosen).text}.", "strong"))
        # The status of a plan that meets the floor already names any state but "checked".
        names_state = not given_up and meets_floor and check.state != "checked"
        label = "" if names_state else f"{fleet_words.state_label(check)}."
        if state := " ".join(
            filter(None, (label, fleet_words.record_sentence(check), fleet_words.cause_sentence(check)))
        ):
            blocks.append(Text(state, "warning" if check.state == "does_not_match" else "body"))
        return blocks

    def in_full(self) -> Block:
        """Give every cost and chance of each plan, beside a chart of the chances."""
        decision, plans = self._decision, self._plans
        labels, currency = wording.cost_labels(self._policy.objective), decision.unit_type.currency
        rows = [
            (label, *(wording.cost_text(decision, plan.cost, key) for plan in plans.values()))
            for key, label in labels.items()
        ]
        if any(map(decision.benefit_of, plans.values())):
            rows.append((tr("Expected saving"), *map(self._saving, plans.values())))
        chances = [self._chances(plan) for plan in plans.values()]
        rows += [
            (
                tr("Chance of lasting {period}", period=fmt.period(days)),
                *(self._chance(each[days], days) for each in chances),
            )
            for days in sorted(chances[0])
        ]
        rows.append((tr("Mean time to next failure"), *map(self._mean_life, plans.values())))
        left: list[Block] = [
            Heading(
                tr("Cost and reliability"), tr("amounts in {currency}", currency=currency) if currency else ""
            ),
            PrintedTable(("", *plans), rows, numeric=range(1, len(plans) + 1), strong=[len(labels) - 1]),
        ]
        sure = decision.chosen.confidence
        if notes := " ".join(filter(None, (wording.how_rough(decision), sure.sentence() if sure else ""))):
            left.append(Text(notes, "note"))
        return SideBySide(left, [self._curves()], _LEFT_SHARE)

    def _chances(self, plan: Plan) -> dict[float, float]:
        return {
            SIX_MONTHS: plan.six_month_reliability,
            self._policy.horizon_days: plan.horizon_reliability,
            self._policy.min_reliability_days: plan.reliability,
        }

    def _saving(self, plan: Plan) -> str:
        decision = self._decision
        if not decision.benefit_of(plan):
            return "–"
        if decision.whole_life:
            return wording.saving_text(
                "whole_life", wording.Rounding.of(decision).saving(plan, decision.corrective)
            )
        return fmt.number(round(decision.corrective.cost.total, 2) - round(plan.cost.total, 2), 2)

    def _curves(self) -> LineChart:
        decision, policy = self._decision, self._policy
        # A page cannot show finer steps than these, and they keep the stored papers small.
        days = [round(day, 1) for day in decision.curve_days]
        series = [
            Series(name, days, [round(100 * chance, 2) for chance in plan.curve])
            for name, plan in self._plans.items()
        ]
        period = Mark(policy.min_reliability_days, fmt.period(policy.min_reliability_days))
        floor = Mark(
            100 * policy.min_reliability,
            tr("target {percent}", percent=fmt.exact_percent(policy.min_reliability)),
        )
        axes = tr("Days in service after the repair"), tr("Chance of lasting (%)")
        return LineChart(*axes, series, [period], [floor], _CHART_HEIGHT)
