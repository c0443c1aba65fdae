"""What differs between two versions of a unit type, with each value before and after."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.model.lifetimes import wear
from oppmaint_core.model.lineage import namesakes, newcomers
from oppmaint_core.model.policy_words import POLICY_LABELS, exact_money, policy_texts
from oppmaint_core.model.unit_type import Component, UnitType

_NONE = "none"
_OF_THE_LIFETIME = ("lifetime", "lifetime_source", "learning")


class Change(NamedTuple):
    """One value that differs. `before` is empty for something added, and `after` for something retired."""

    what: str
    before: str = ""
    after: str = ""

    @property
    def sentence(self) -> str:
        if self.before and self.after:
            return f"{self.what}: from {self.before} to {self.after}."
        detail = self.before or self.after
        return f"{self.what} ({detail})." if detail else f"{self.what}."


def describe_changes(old: UnitType, new: UnitType, most: int | None = None) -> list[str]:
    """Give a sentence for each change. Past `most` sentences, the last one counts the rest."""
    sentences = [change.sentence for change in list_changes(old, new)]
    if most is not None and len(sentences) > most:
        return [*sentences[: most - 1], f"And {len(sentences) - most + 1} more changes."]
    return sentences


def list_changes(old: UnitType, new: UnitType) -> list[Change]:
    """List the changes, those of the policy first. It is empty if nothing that a user sets differs."""
    earlier = namesakes(old, new)
    pairs = [(earlier[c.id], c) for c in new.components if c.id in earlier]
    kept = {before.id for before, _ in pairs}
    # Links and groups are worded with today's names, so that renaming a component does not change them.
    new_labels = _labels(new.components)
    old_labels = _labels(old.components, {before.id: after.label for before, after in pairs})

    changes = list(_changes_of_the_whole(old, new))
    changes += [Change(f"Added {c.label}", after=_outline(c, new.currency)) for c in newcomers(old, new)]
    changes += [
        Change(f"Retired {c.label}", _outline(c, old.currency)) for c in old.components if c.id not in kept
    ]
    for before, after in pairs:
        changes += _changes_of_a_component(before, after, old.currency, new.currency)
        links = _named(before.remove_first, old_labels), _named(after.remove_first, new_labels)
        changes += _if_different(f"What comes out before {after.label}", *links)
    changes += _if_different("Redundancy", _groups(old, old_labels), _groups(new, new_labels))
    if old.picture != new.picture:
        verb = "Changed" if old.picture and new.picture else "Added" if new.picture else "Removed"
        changes.append(Change(f"{verb} the picture"))
    if any(before.position != after.position for before, after in pairs):
        changes.append(Change("Changed the layout"))
    return changes


def _if_different(what: str, before: str, after: str) -> list[Change]:
    return [] if before == after else [Change(what, before or _NONE, after or _NONE)]


def _changes_of_the_whole(old: UnitType, new: UnitType) -> Iterator[Change]:
    before, after = policy_texts(old.policy, old.currency), policy_texts(new.policy, new.currency)
    for key, label in POLICY_LABELS.items():
        if getattr(old.policy, key) != getattr(new.policy, key):
            yield Change(label, before[key], after[key])
    yield from _if_different("Name", old.name, new.name)
    yield from _if_different("Currency", old.currency, new.currency)


def _changes_of_a_component(
    before: Component, after: Component, old_currency: str, new_currency: str
) -> Iterator[Change]:
    texts: dict[str, Callable[[Component], str]] = {
        "Part number of": lambda c: c.id,
        "Name of": lambda c: c.name,
        "Quantity of": lambda c: str(c.quantity),
        "Replacement of": lambda c: "as a matched set" if c.replace_together else "piece by piece",
        "Time to take out": _hours,
        "History of": lambda c: f"tracked since {c.tracked_since}" if c.tracked_since else "always tracked",
    }
    for words, text in texts.items():
        yield from _if_different(f"{words} {after.label}", text(before), text(after))
    for words, key in (("Price of", "cost"), ("Access cost of", "access_cost")):
        if (was := getattr(before, key)) != (now := getattr(after, key)):
            yield Change(
                f"{words} {after.label}", exact_money(was, old_currency), exact_money(now, new_currency)
            )
    if any(getattr(before, key) != getattr(after, key) for key in _OF_THE_LIFETIME):
        lives = _if_different(f"Lifetime of {after.label}", _lifetime(before), _lifetime(after))
        yield from lives or [Change(f"Refined the lifetime of {after.label}")]


def _hours(component: Component) -> str:
    assumed = " (assumed)" if component.hours_source == "assumed" else ""
    return f"{fmt.plain_number(component.disassembly_hours)} h{assumed}"


def _lifetime(component: Component) -> str:
    if component.lifetime_source == "unknown":
        return "no guess"
    lifetime = component.lifetime
    tenth = wear.age_when_failed(component.predictive, 0.1)
    when = f"by {wear.life_text(tenth)}"
    if learning := component.learning:
        when = f"beyond {wear.life_text(learning.oldest_days)}" if tenth > learning.oldest_days else when
        return f"1 in 10 failing {when} (learnt from {fmt.count(learning.failures, 'failure')})"
    figures = (f"{key} {value:.5g}" for key, value in wear.parameters_of(lifetime).items())
    stated = ", ".join([wear.FAMILY_LABELS[lifetime.family], *figures])
    return f"1 in 10 failing {when} ({wear.SOURCE_LABELS[component.lifetime_source].lower()}: {stated})"


def _outline(component: Component, currency: str) -> str:
    price = exact_money(component.cost, currency)
    return f"{component.quantity} × {price}" if component.quantity > 1 else price


def _labels(components: Iterable[Component], renamed: Mapping[str, str] | None = None) -> dict[str, str]:
    """Give the label for each id of a component or of one of its pieces."""
    labels: dict[str, str] = {}
    for component in components:
        label = (renamed or {}).get(component.id, component.label)
        labels |= {piece: f"{label} #{number}" for number, piece in enumerate(component.piece_ids, 1)}
        labels[component.id] = label
    return labels


def _named(ids: Iterable[str], labels: Mapping[str, str]) -> str:
    names = sorted(labels[name] for name in ids)
    return fmt.listing(names, most=len(names))


def _groups(unit_type: UnitType, labels: Mapping[str, str]) -> str:
    groups = (f"{g.needed} needed of {_named(g.components, labels)}" for g in unit_type.redundancy)
    return "; ".join(sorted(groups))
