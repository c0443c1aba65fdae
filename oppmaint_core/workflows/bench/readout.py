"""What the diagram and the list say of each piece, or of a component's pieces together."""

from collections.abc import Collection, Mapping, Sequence

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.advice.decision.wording import ACTION_LABELS
from oppmaint_core.model.structure import Action
from oppmaint_core.model.unit_type import Component
from oppmaint_core.workflows.bench.wear import PieceAtAge
from oppmaint_core.workflows.bench.worksheet import Worksheet

Pieces = Sequence[str]
_MOST_LINES = 10
_MOST_PRESSING_FIRST: tuple[Action, ...] = ("failed", "replace", "access", "keep")


class Readout:
    """The worksheet, the plan and the wear at one instant. The plan and the wear may still be missing."""

    def __init__(self, sheet: Worksheet, decision: Decision | None, wear: Mapping[PieceAtAge, float]) -> None:
        self.sheet, self.decision, self._wear = sheet, decision, wear
        self._actions = decision.actions(decision.chosen) if decision else {}
        self._actions.update(dict.fromkeys(sheet.visit.failed, "failed"))

    def action(self, pieces: Pieces) -> Action | None:
        """Give the most pressing action among the pieces."""
        actions = {self._actions.get(piece) for piece in pieces}
        return next((action for action in _MOST_PRESSING_FIRST if action in actions), None)

    def status(self, pieces: Pieces, *, brief: bool = False) -> str:
        """Say what happens, as in "Keep" or "1 failed, replace 2". Briefly, that is "1 failed"."""
        if (action := self.action(pieces)) is None:
            return ""
        actions = [self._actions.get(piece) for piece in pieces]
        failed, replaced = actions.count("failed"), actions.count("replace")
        word = "Mend" if failed and failed == len(self.sheet.visit.mended.intersection(pieces)) else ""
        if len(pieces) == 1 or not failed + replaced:
            return word or ACTION_LABELS[action]
        if not failed:
            return f"Replace {'all' if replaced == len(pieces) else replaced}"
        return f"{failed} failed, replace {replaced}" if replaced and not brief else f"{failed} failed"

    def needs_age(self, pieces: Pieces) -> bool:
        return any(self.sheet.lacks_age(piece) or self.sheet.ages[piece].problem for piece in pieces)

    def age(self, pieces: Pieces, *, in_days: bool = False) -> str:
        """Give the age or the span of ages, with ~ if it is a guess, and + if time is still to come."""
        if self.needs_age(pieces):
            return "age?"
        ages = [self.sheet.ages[piece] for piece in pieces]
        if not (known := [age.days for age in ages if age.days is not None]):
            return ""
        least, most = (f"{fmt.number(d)}\u00a0d" if in_days else fmt.age(d) for d in (min(known), max(known)))
        if least != most:
            most = f"{least[:-2] if least[-1] == most[-1] else least}–{most}"
        if self.sheet.needs_last_stay and not self.sheet.visit.typed_ages.keys() >= set(pieces):
            return f"{most}\u00a0+"
        return f"~{most}" if any(age.estimated for age in ages) else most

    def source(self, pieces: Pieces) -> str:
        """Say where the age comes from."""
        ages = [self.sheet.ages[piece] for piece in pieces]
        sources = {age.source for age in ages}
        return sources.pop() if len(sources) == 1 else "Differs by piece"

    def wear(self, pieces: Pieces) -> float | None:
        """Give the share of its life that the most worn piece has used, if that is known."""
        shares = (self._wear.get(PieceAtAge(piece, self.sheet.ages[piece].days)) for piece in pieces)
        return max((share for share in shares if share is not None), default=None)

    def wear_is_guess(self, pieces: Pieces) -> bool:
        """Tell whether the wear of these pieces of one component rests on a guessed lifetime."""
        return self.sheet.known_unit.pieces[pieces[0]].component.wear_is_guess

    def marks(self, pieces: Pieces) -> list[str]:
        """Name the marks that the action does not show."""
        visit = self.sheet.visit
        marked = {
            "must replace": visit.must_replace,
            "out of stock": visit.out_of_stock,
            "mended": visit.mended if len(pieces) > 1 else (),
            "used spare": visit.used_ages,
        }
        return [words for words, names in marked.items() if any(piece in names for piece in pieces)]

    def describe(self, pieces: Pieces) -> str:
        """Say all that is known of the pieces, a line each, for a tooltip."""
        known = self.sheet.known_unit.pieces
        component = known[pieces[0]].component
        lines = [f"{component.id} {component.name}".strip()]
        life = "guessed" if component.wear_is_guess else "expected"
        for piece in pieces[:_MOST_LINES]:
            wear = self.wear([piece])
            worn = "" if wear is None else f"{fmt.percent(wear)} of its {life} life used"
            facts = filter(
                None, (self.age([piece]), self.sheet.ages[piece].full_source, worn, *self.marks([piece]))
            )
            number = f"#{known[piece].number}: " if component.quantity > 1 else ""
            lines.append(number + " · ".join(facts))
        return "\n".join([*lines, "…"] if len(pieces) > _MOST_LINES else lines)

    def beyond(self, shown: Collection[str]) -> str:
        """Say how many components a shortlist shows, and whether any that it hides needs work."""
        components = self.sheet.unit_type.components
        hidden = [component.piece_ids for component in components if component.id not in shown]
        count = f"{len(shown)} of {len(components)}"
        if ageless := sum(map(self.needs_age, hidden)):
            return f"{count}; {ageless} more need an age."
        if to_go := sum(self.action(pieces) in ("failed", "replace") for pieces in hidden):
            return f"{count}; {to_go} more to replace."
        return f"{count}: failed, to replace, most worn."

    def what_matters(self, most: int, first: Sequence[str] = ()) -> list[str]:
        """List the components in `first`, then those that failed, need attention, go, or are most worn."""
        places = {name: place for place, name in enumerate(first)}

        def rank(component: Component) -> tuple[float, ...]:
            pieces = component.piece_ids
            action = self.action(pieces)
            return (
                places.get(component.id, len(places)),
                action != "failed",
                not (self.needs_age(pieces) or self.marks(pieces)),
                action != "replace",
                -(self.wear(pieces) or 0),
            )

        return [component.id for component in sorted(self.sheet.unit_type.components, key=rank)[:most]]
