"""The answer in one sentence, or what is needed before there can be one."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.model.api import describe_pieces
from oppmaint_core.workflows.bench.api import Worksheet
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, label, restyle, row

_MOST_NAMES = 8
_MOST_NOTES = 3
_LONGEST_TITLE = 100
_HOW_TO_GIVE_AGES = "Click an age on the diagram to type it, or use Same age for all. Put ~ before a guess."


class AnswerCard(QFrame):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        self.headline, self.details = label(role="title", wrap=True), label(wrap=True)
        self.headline.setAccessibleName("Answer")
        self.floor = label(role="heading", wrap=True)
        # What would reach the floor, or that a new unit is cheaper.
        self.next_step = label(wrap=True)
        self.notes, self._all_notes = Banner(), False
        self.advice_button = button("Back to the advice", lambda: bench.use_plan(None))
        self.retry_button = button("Plan again", bench.planner.retry)
        for text in (self.headline, self.details, self.next_step):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            text.setMinimumWidth(1)  # a very long word is cut rather than widening the panel
        last_line = row((self.floor, 1), self.advice_button, self.retry_button)
        texts = (self.headline, self.details, last_line, self.next_step)
        self.setLayout(column(*texts, None, margin=10, spacing=4))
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
            self._show_decision(decision, sheet.is_scrapped)
        elif planner.stopped:
            self._say("warning", "No plan", planner.stopped)
        elif problems := sheet.problems():
            self._say("error", "An age cannot be read", problems[0])
        elif missing := sheet.missing_ages():
            self._ask_for_ages(sheet, missing)
        else:
            self._say("info", "Working out the plan…", "")

    def _ask_for_ages(self, sheet: Worksheet, missing: list[str]) -> None:
        everything = all(age.days is None for age in sheet.ages.values())
        names = fmt.listing(describe_pieces(sheet.unit_type, missing), _MOST_NAMES)
        details = f"No age is known for {'any component' if everything else names}. {_HOW_TO_GIVE_AGES}"
        if everything and not sheet.visit.serial:
            self._say("info", "Scan a serial, or enter the ages", details)
        else:
            self._say("warning", f"{fmt.count(len(missing), 'age')} needed", details)

    def _show_decision(self, decision: Decision, is_scrapped: bool) -> None:
        plan = decision.chosen
        headline = wording.verdict(decision, plan, _MOST_NAMES)
        lines = [wording.benefit(decision, plan), wording.reliability_change(decision, plan)]
        status = f"{'✓' if plan.meets_floor else '✕'} {wording.floor_status(decision, plan)}"
        if decision.overridden:
            lines.insert(0, wording.against_advice(decision))
        elif plan.meets_floor:
            status += f" · {wording.solver_status(decision)}"
        if decision.awaited:
            lines.insert(0, f"Once it can go ahead: {_advice(decision)}")
            headline = f"Wait for {wording.named(decision, decision.awaited)}: out of stock."
        elif is_scrapped:
            lines.insert(0, f"If it is back after all: {_advice(decision)}")
            headline = "This unit was scrapped."
        tone = _tone(decision, is_scrapped)
        next_steps = (wording.out_of_reach(decision), wording.new_unit_advice(decision))
        self._say(tone, headline, "\n".join(lines), status, "\n".join(filter(None, next_steps)))

    def _show_notes(self, sheet: Worksheet, decision: Decision | None) -> None:
        notes = sheet.notes(decision)
        if changed := sheet.changed_policy():
            notes.append(
                f"Trying another policy: {fmt.listing([wording.POLICY_LABELS[k].lower() for k in changed])}."
            )
        if decision:
            # The headline already says that the repair must wait.
            notes += [line for line in wording.cautions(decision) if line != wording.must_wait(decision)]
        buttons = [button("Settle…", self._settle)] if sheet.disputed else []
        if len(notes) > _MOST_NOTES:
            hidden = len(notes) - _MOST_NOTES + 1
            buttons.append(button("Fewer" if self._all_notes else f"{hidden} more", self._toggle_notes))
            notes = notes if self._all_notes else notes[:-hidden]
        bullet = "• " if len(notes) > 1 else ""
        self.notes.say("\n".join(bullet + note for note in notes), "warning", *buttons)

    def _toggle_notes(self) -> None:
        self._all_notes = not self._all_notes
        self._refresh()

    def _settle(self) -> None:
        from oppmaint_gui.conflicts.dialog import settle_conflicts

        if visit := self._bench.visit:
            settle_conflicts(self, self._bench.workspace, visit.part_number, visit.serial)

    def _say(self, tone: Tone, headline: str, details: str, floor: str = "", next_step: str = "") -> None:
        restyle(self, "tone", tone)
        # A long list of parts takes the smaller type, which leaves the tabs their room.
        restyle(self.headline, "role", "title" if len(headline) <= _LONGEST_TITLE else "heading")
        self.headline.setText(headline)
        self.details.setText(details)
        self.floor.setText(floor)
        self.next_step.setText(next_step)
        self.next_step.setVisible(bool(next_step))


def _advice(decision: Decision) -> str:
    """Give the headline's advice as the second half of a sentence."""
    verdict = wording.verdict(decision, decision.chosen, _MOST_NAMES)
    return verdict[0].lower() + verdict[1:]


def _tone(decision: Decision, is_scrapped: bool) -> Tone:
    """Green is only for advice that meets the floor and can simply be carried out."""
    if not decision.chosen.meets_floor:
        return "error"
    if decision.awaited or decision.new_unit_is_cheaper or is_scrapped:
        return "warning"
    return "info" if decision.overridden else "good"
