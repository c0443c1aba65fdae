"""One unit as it lies on the bench."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Self

from pydantic import Field, field_validator

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing, number, suggestion
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.fleet import UnitRisk
from oppmaint_core.model.pieces import choice_of, matched_sets
from oppmaint_core.model.unit_type import Component, UnitType
from oppmaint_core.schema import MAX_DAYS, Frozen

_MOST_PRICE = 1e12
_BOTH_MARKS = N_('{parts} cannot be both "must replace" and "out of stock". Clear one.')


class UnitState(Frozen):
    """Ages are days in operation. A failed piece needs none, unless it is mended.

    A name is a piece's id, such as `CAP#2`, or a component's bare id, which `by_piece` expands.
    """

    ages: Mapping[str, float]
    failed: frozenset[str] = frozenset()
    must_replace: frozenset[str] = frozenset()
    out_of_stock: frozenset[str] = frozenset()
    # Pieces whose age is a guess.
    estimated: frozenset[str] = frozenset()
    # Failed pieces that are mended and refitted. They cost labour but no price, and keep their age.
    mended: frozenset[str] = frozenset()
    # The age of the used part that goes in if this piece is replaced. Any other piece gets a new part.
    used_ages: Mapping[str, float] = Field(default_factory=dict)
    # The price of that used part, where it is not the price of a new one.
    used_prices: Mapping[str, float] = Field(default_factory=dict)
    # Sets of one component's pieces whose ages are known, but not which piece has which.
    exchangeable: tuple[tuple[str, ...], ...] = ()
    # For a piece that may or may not have been the one replaced: how many days older it may really be.
    maybe_older: Mapping[str, float] = Field(default_factory=dict)
    # What this unit's own record says of its hazards. None means a typical unit that has come back.
    risk: UnitRisk | None = None
    serial: str = ""
    # The day of the decision, from which the policy's `service_ends` is counted. None means today.
    day: date | None = None

    @field_validator("ages", mode="before")
    @classmethod
    def _none_is_unknown(cls, ages: object) -> object:
        return {k: v for k, v in ages.items() if v is not None} if isinstance(ages, Mapping) else ages

    def by_piece(self, unit_type: UnitType) -> Self:
        """Give the same state with every bare id expanded, and every mended piece listed as failed.

        A bare id stands for all of a component's pieces, though a piece's own age wins over it. Under
        `failed` it is refused unless the pieces are one matched set, since it does not say which one failed.
        """
        several = {c.id: c for c in unit_type.components if c.quantity > 1}
        if not several and self.mended <= self.failed:
            return self
        for name in sorted((self.failed | self.mended).intersection(several)):
            if name in self.mended or several[name].piece_ids not in matched_sets(unit_type):
                raise InputError(which_piece_failed(several[name]))

        def pieces(names: Iterable[str]) -> frozenset[str]:
            return frozenset(p for n in names for p in (several[n].piece_ids if n in several else (n,)))

        def for_each(figures: Mapping[str, float]) -> dict[str, float]:
            shared = {p: value for n, value in figures.items() if n in several for p in several[n].piece_ids}
            return shared | {name: value for name, value in figures.items() if name not in several}

        return self.model_copy(
            update={
                "ages": for_each(self.ages),
                "used_ages": for_each(self.used_ages),
                "used_prices": for_each(self.used_prices),
                "exchangeable": tuple(tuple(sorted(pieces(names))) for names in self.exchangeable),
                "failed": pieces(self.failed | self.mended),
                "must_replace": pieces(self.must_replace),
                "out_of_stock": pieces(self.out_of_stock),
                "estimated": pieces(self.estimated),
            }
        )

    def missing_ages(self, unit_type: UnitType) -> list[str]:
        """List the pieces that need an age and have none."""
        state = self.by_piece(unit_type)
        discarded = unit_type.nesting().with_contents(state.failed - state.mended)
        ageing = (name for c in unit_type.components if not c.never_fails for name in c.piece_ids)
        return [name for name in ageing if name not in state.ages and name not in discarded]

    def check(self, unit_type: UnitType) -> None:
        """Raise InputError unless this is a complete state of a unit of this type."""
        state = self.by_piece(unit_type)
        marked = state.failed | state.must_replace | state.out_of_stock | state.estimated
        named = marked.union(state.ages, state.used_ages, state.used_prices, *state.exchangeable)
        if unknown := sorted(named.difference(unit_type.piece_ids)):
            cure = suggestion(unknown[0], unit_type.piece_ids)
            raise InputError(f"{unit_type.no_such_component(unknown[0])} {cure}")
        if missing := state.missing_ages(unit_type):
            refusal = (
                N_("No age is given for {parts}. Give one for each working or mended component.")
                if state.mended.intersection(missing)
                else N_("No age is given for {parts}. Give one for each working component.")
            )
            raise InputError(tr(refusal, parts=listing(missing, 20)))
        state._check_figures()
        state._check_marks(unit_type)
        state._check_exchangeable(unit_type)

    def _check_figures(self) -> None:
        for refusal, figures, most in (
            (N_("The age of {part} is {value}. Give 0 to {most} days."), self.ages, MAX_DAYS),
            (
                N_("The age of the used part in place of {part} is {value}. Give 0 to {most} days."),
                self.used_ages,
                MAX_DAYS,
            ),
            (
                N_("The price of the used part in place of {part} is {value}. Give 0 or more."),
                self.used_prices,
                _MOST_PRICE,
            ),
        ):
            for name, value in figures.items():
                if not 0 <= value <= most:
                    raise InputError(tr(refusal, part=name, value=f"{value:g}", most=number(most)))

    def _check_marks(self, unit_type: UnitType) -> None:
        if both := sorted((self.must_replace & self.out_of_stock) - self.failed):
            raise InputError(tr(_BOTH_MARKS, parts=listing(both)))
        if both := sorted(self.mended & self.must_replace.union(self.used_ages)):
            raise InputError(
                tr("{parts} cannot be both mended and replaced. Clear one.", parts=listing(both))
            )
        for pieces in map(set, matched_sets(unit_type)):
            broken, ordered = pieces & self.failed - self.mended, pieces & self.must_replace
            if (broken or ordered) and (mended := sorted(pieces & self.mended)):
                fault = tr("{part} cannot be mended while another piece is replaced.", part=mended[0])
            elif ordered and not broken and pieces & self.out_of_stock:
                fault = tr(_BOTH_MARKS, parts=listing(sorted(pieces)))
            else:
                continue
            rule = tr("A matched set is replaced as one.")
            raise InputError(f"{rule} {fault}")

    def _check_exchangeable(self, unit_type: UnitType) -> None:
        owners = {name: component.id for component in unit_type.components for name in component.piece_ids}
        listed = [name for names in self.exchangeable for name in names]
        mixed = any(len({owners[name] for name in names}) > 1 for names in self.exchangeable)
        if mixed or len(set(listed)) < len(listed):
            raise InputError(tr("Each exchangeable set must name pieces of one component, and none twice."))


def which_piece_failed(component: Component) -> str:
    """Word the question to ask when a failure names a component of several pieces."""
    return tr(
        "{part} has {count} pieces. Which of them failed? Name each one that did: {choice}.",
        part=component.id,
        count=component.quantity,
        choice=choice_of(component.piece_ids),
    )
