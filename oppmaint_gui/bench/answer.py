"""The answer in one sentence, or what is needed before there can be one."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from oppmaint_core import formatting as fmt
from oppmaint_core.bench.worksheet import Worksheet
from oppmaint_core.decision import wording
from oppmaint_core.decision.result import Decision
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, label, restyle, row, tooltip

_MOST_NAMES = 6
_MOST_NOTES = 3


class AnswerCard(QFrame):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        self.headline, self.details = label(role="title", wrap=True), label(wrap=True)
        self.headline.setAccessibleName("Answer")
        self.floor = label(role="heading", wrap=True)
        self.notes = Banner()
        self.advice_button = button("Back to the advice", lambda: bench.use_plan(None))
        self.retry_button = button("Plan again", bench.planner.retry)
        for text in (self.headline, self.details):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            text.setMinimumWidth(1)  # a very long word is cut rather than widening the panel
        last_line = row((self.floor, 1), self.advice_button, self.retry_button)
        self.setLayout(column(self.headline, self.details, last_line, None, margin=10, spacing=4))
        self.setMinimumHeight(130)
        bench.sheet_changed.connect(self._refresh)
        bench.planner.changed.connect(self._refresh)

    def _refresh(self) -> None:
        sheet, planner = self._bench.sheet, self._bench.planner
        if sheet is None:
            return
        decision = planner.decision
        self.advice_button.setVisible(bool(decision and decision.overridden))
        self.retry_button.setVisible(planner.stopped == planner.CANCELLED)
        self._show_notes(sheet, decision)
        if decision:
            self._show_decision(decision)
        elif planner.stopped:
            self._say("warning", "No plan", planner.stopped)
        elif problems := sheet.problems():
            self._say("error", "An age cannot be read", problems[0])
        elif missing := sheet.missing_ages():
            everything = len(missing) == len(sheet.ages)
            names = (
                "any component" if everything else fmt.listing(sheet.unit_type.labels(missing), _MOST_NAMES)
            )
            advice = "Type it on the diagram or in the table. If unsure, guess and tick Estimate."
            if not sheet.visit.serial and everything:
                self._say(
                    "info", "Scan a serial, or enter the ages", f"No age is known yet for {names}. {advice}"
                )
            else:
                self._say(
                    "warning",
                    f"{fmt.count(len(missing), 'age')} needed",
                    f"No age is known for {names}. {advice}",
                )
        else:
            self._say("info", "Working out the plan…", "")

    def _show_decision(self, decision: Decision) -> None:
        plan = decision.chosen
        lines = [wording.benefit(decision, plan), wording.reliability_change(decision, plan)]
        status = f"{'✓' if plan.meets_floor else '✕'} {wording.floor_status(decision, plan)}"
        if decision.overridden:
            lines.insert(0, wording.against_advice(decision))
        elif plan.meets_floor:
            status += f" · {wording.solver_status(decision)}"
        if not decision.recommended.meets_floor:
            lines.append(wording.out_of_reach(decision))
        tone: Tone = "error" if not plan.meets_floor else "info" if decision.overridden else "good"
        self._say(tone, wording.verdict(decision, plan, _MOST_NAMES), "\n".join(lines), status)

    def _show_notes(self, sheet: Worksheet, decision: Decision | None) -> None:
        notes = sheet.notes()
        if corrects := sheet.known_unit.corrects:
            notes.insert(0, f"Correcting decision {corrects.number}: both will stay on file.")
        elif self._bench.unrecorded.corrections_of(sheet.visit):
            notes.insert(0, "This is a new visit. A correction of this unit waits under Unrecorded.")
        if changed := sheet.changed_policy():
            notes.append(
                f"Trying another policy: {fmt.listing([wording.POLICY_LABELS[k].lower() for k in changed])}."
            )
        if decision:
            notes += wording.cautions(decision) + self._bench.planner.fragile
        shown = notes if len(notes) <= _MOST_NOTES + 1 else [*notes[:_MOST_NOTES], "Point here for the rest."]
        self.notes.setToolTip(tooltip("\n".join(notes)))
        buttons = [button("Settle…", self._settle)] if sheet.disputed else []
        self.notes.say(" ".join(shown), "warning", *buttons)

    def _settle(self) -> None:
        from oppmaint_gui.conflicts.dialog import settle_conflicts

        if visit := self._bench.visit:
            settle_conflicts(self, self._bench.workspace, visit.part_number, visit.serial)

    def _say(self, tone: Tone, headline: str, details: str, floor: str = "") -> None:
        restyle(self, "tone", tone)
        self.headline.setText(headline)
        self.details.setText(details)
        self.floor.setText(floor)
