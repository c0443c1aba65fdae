"""What the diagram and the list say of each piece, or of a component's pieces together."""

from collections.abc import Collection, Mapping, Sequence
from typing import get_args

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.advice.decision.wording import ACTION_LABELS, failing_soon_text, reason
from oppmaint_core.analysis.suspects.hint import Hint
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.model.structure import Action
from oppmaint_core.model.unit_type import Component
from oppmaint_core.workflows.bench.notices import likely_victims
from oppmaint_core.workflows.bench.worksheet import Worksheet

Pieces = Sequence[str]
_MOST_LINES = 10
_MOST_PRESSING_FIRST: tuple[Action, ...] = get_args(Action)


class Readout:
    """All that the bench shows of a unit at one instant. Only the worksheet is sure to be there."""

    def __init__(
        self, sheet: Worksheet, decision: Decision | None, risks: Mapping[str, float], hint: Hint | None
    ) -> None:
        """`risks` gives each piece's chance of failing soon if it is kept."""
        self.sheet, self.risks = sheet, risks
        # No plan is shown before someone has said what failed, nor for a unit that was scrapped.
        is_due = sheet.visit.is_diagnosed and not sheet.is_scrapped
        self.decision = decision if is_due else None
        self.hint = None if sheet.visit.is_diagnosed or sheet.is_further_work else hint
        self._actions = self.decision.actions(self.decision.chosen) if self.decision else {}
        self._actions.update(dict.fromkeys(sheet.visit.failed, "failed"))
        suspects = [each.id for each in self.hint.worth_showing] if self.hint else []
        to_check = suspects or [pair.victim for pair in likely_victims(sheet, self.decision)]
        pieces, visit = sheet.known_unit.pieces, sheet.visit
        marked: dict[str, Collection[str]] = {
            # Translators: A tag on a part that the technician should examine.
            N_("check"): [name for name, piece in pieces.items() if piece.component.id in to_check],
            N_("must replace"): visit.must_replace,
            N_("out of stock"): sheet.out_of_stock,
            N_("mended"): [name for name in visit.mended if pieces[name].component.quantity > 1],
            N_("used part"): visit.used_ages,
        }
        nesting = sheet.unit_type.nesting()
        self._around_failures = {
            pieces[each].component.id for name in visit.failed for each in nesting.around(name)
        }
        self._tagged = {words: frozenset(names) for words, names in marked.items() if names}

    def action(self, pieces: Pieces) -> Action | None:
        """Give the most pressing action among the pieces."""
        if len(pieces) == 1:
            return self._actions.get(pieces[0])
        actions = {self._actions.get(piece) for piece in pieces}
        return next((action for action in _MOST_PRESSING_FIRST if action in actions), None)

    def status(self, pieces: Pieces) -> str:
        """Say what happens, as in "Keep", "Replace 2" or "1 failed"."""
        if (action := self.action(pieces)) is None:
            return ""
        if len(pieces) == 1:
            return tr("Mend") if pieces[0] in self.sheet.visit.mended else tr(ACTION_LABELS[action])
        count = sum(self._actions.get(piece) == action for piece in pieces)
        if action == "failed":
            return tr_count("{count} failed", "{count} failed", count)
        return (
            tr_count("Replace {count}", "Replace {count}", count)
            if action == "replace"
            else tr(ACTION_LABELS[action])
        )

    def needs_age(self, pieces: Pieces) -> bool:
        return any(piece in self.sheet.missing_ages or self.sheet.ages[piece].problem for piece in pieces)

    def age(self, pieces: Pieces) -> str:
        """Give the age or the span of ages, with ~ for a guess, + for time to come, ? for a guessed place."""
        sheet = self.sheet
        if self.needs_age(pieces):
            return tr("age?") if sheet.visit.serial or sheet.visit.has_work else ""
        ages = [sheet.ages[piece] for piece in pieces]
        if not (known := [age.days for age in ages if age.days is not None]):
            return ""
        most = fmt.age(max(known))
        least = fmt.age(min(known)) if len(known) > 1 else most
        if least != most:
            figure, _, unit = least.rpartition("\u00a0")
            most = f"{figure if most.endswith(unit) else least}–{most}"
        if sheet.needs_last_stay and not sheet.visit.typed_ages.keys() >= set(pieces):
            return f"{most}\u00a0+"
        if len(ages) == 1 and ages[0].position_assumed:
            return f"{most}?"
        return f"~{most}" if any(age.estimated for age in ages) else most

    def risk(self, pieces: Pieces) -> float | None:
        """Give the highest chance of failing soon among the working pieces, if it is known."""
        working = (piece for piece in pieces if piece not in self.sheet.visit.failed)
        return max((self.risks[piece] for piece in working if piece in self.risks), default=None)

    def risk_words(self, component: Component) -> str:
        """Choose the words around a component's risk, so that they say whose risk it is."""
        if component.wear_is_guess:
            # Translators: this and the next texts give a chance of failing soon, in a narrow box.
            return N_("risk {chance} (guess)")
        if self.action(component.piece_ids) in ("replace", "with_assembly"):
            return N_("risk {chance} if kept")
        return (
            N_("other parts: risk {chance}") if component.id in self._around_failures else N_("risk {chance}")
        )

    def tags(self, pieces: Pieces) -> list[str]:
        """Name the marks that the action does not show, and say if the component is worth a check."""
        return [tr(words) for words, names in self._tagged.items() if not names.isdisjoint(pieces)]

    def describe(self, pieces: Pieces) -> str:
        """Say all that is known of the pieces, a line each, for a tooltip."""
        known = self.sheet.known_unit.pieces
        component = known[pieces[0]].component
        lines = [f"{component.id} {component.name}".strip()]
        period = fmt.period(self.sheet.unit_type.policy.min_reliability_days)
        for piece in pieces[:_MOST_LINES]:
            facts = [known[piece].mark, self.age([piece]), self.sheet.ages[piece].full_source]
            if (risk := self.risk([piece])) is not None:
                facts.append(
                    tr(
                        "{chance} chance of failing within {period}",
                        chance=failing_soon_text(risk),
                        period=period,
                    )
                )
            lines.append(" · ".join(filter(None, (*facts, self._reason(piece)))))
        return "\n".join([*lines, "…"] if len(pieces) > _MOST_LINES else lines)

    def _reason(self, piece: str) -> str:
        """Say why the advice replaces or keeps a working piece."""
        if not (decision := self.decision):
            return ""
        return next((reason(decision, each) for each in decision.opposites if each.component == piece), "")

    def legend(self) -> str:
        """Explain the signs that the diagram shows for this unit."""
        period, lines = fmt.period(self.sheet.unit_type.policy.min_reliability_days), []
        if self.sheet.visit.serial or self.risks:  # from the start, so that the diagram does not move later
            lines.append(tr("Risk: chance of failing within {period}, if kept.", period=period))
        if any(component.remove_first for component in self.sheet.unit_type.components):
            lines.append(tr("Arrows: order of taking out."))
        unplaced = [piece for piece, age in self.sheet.ages.items() if age.position_assumed]
        if any(self.action([piece]) not in ("failed", "replace") for piece in unplaced):
            # Translators: This explains the question mark that the diagram puts on identical parts.
            lines.append(tr("“?”: one of these was changed, but no record says which."))
        return " ".join(lines)

    def beyond(self, shown: Collection[str]) -> str:
        """Say how many components a shortlist hides, and whether any of them needs work."""
        hidden = [
            component.piece_ids for component in self.sheet.unit_type.components if component.id not in shown
        ]
        if to_go := sum(self.action(pieces) in ("failed", "replace") for pieces in hidden):
            return tr_count(
                "Not shown: {count} part to replace.", "Not shown: {count} parts to replace.", to_go
            )
        return tr_count("Not shown: {count} other part.", "Not shown: {count} other parts.", len(hidden))

    def what_matters(self, most: int, first: Sequence[str] = ()) -> list[str]:
        """List the components in `first`, then those that failed, need attention, go, or may fail soon."""
        places = {name: place for place, name in enumerate(first)}

        def rank(component: Component) -> tuple[float, ...]:
            pieces = component.piece_ids
            action = self.action(pieces)
            return (
                places.get(component.id, len(places)),
                action != "failed",
                not (self.needs_age(pieces) or self.tags(pieces)),
                action != "replace",
                -(self.risk(pieces) or 0),
            )

        return [component.id for component in sorted(self.sheet.unit_type.components, key=rank)[:most]]
