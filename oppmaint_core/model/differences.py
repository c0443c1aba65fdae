"""What differs between two versions of a unit type, with each value before and after."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.i18n import N_, tr, tr_count, tr_in
from oppmaint_core.model.lifetimes import wear
from oppmaint_core.model.lineage import namesakes, newcomers
from oppmaint_core.model.policy_words import POLICY_LABELS, exact_money, policy_texts
from oppmaint_core.model.unit_type import Component, Reading, UnitType

_OF_THE_LIFETIME = ("lifetime", "lifetime_source", "learning")


class Change(NamedTuple):
    """One value that differs. `before` is empty for something added, and `after` for something retired."""

    what: str
    before: str = ""
    after: str = ""

    @property
    def sentence(self) -> str:
        if self.before and self.after:
            return tr(
                "{what}: from {before} to {after}.", what=self.what, before=self.before, after=self.after
            )
        detail = self.before or self.after
        return f"{self.what} ({detail})." if detail else f"{self.what}."


def describe_changes(old: UnitType, new: UnitType, most: int | None = None) -> list[str]:
    """Give a sentence for each change. Past `most` sentences, the last one counts the rest."""
    sentences = [change.sentence for change in list_changes(old, new)]
    if most is not None and len(sentences) > most:
        return [
            *sentences[: most - 1],
            tr_count("And {count} more change.", "And {count} more changes.", len(sentences) - most + 1),
        ]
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
    changes += [
        Change(tr("Added {part}", part=c.label), after=_outline(c, new.currency)) for c in newcomers(old, new)
    ]
    changes += [
        Change(tr("Retired {part}", part=c.label), _outline(c, old.currency))
        for c in old.components
        if c.id not in kept
    ]
    for before, after in pairs:
        changes += _changes_of_a_component(before, after, old.currency, new.currency)
        links = _named(before.remove_first, old_labels), _named(after.remove_first, new_labels)
        changes += _if_different(tr("What comes out before {part}", part=after.label), *links)
        holders = old_labels.get(before.inside or "", ""), new_labels.get(after.inside or "", "")
        changes += _if_different(tr("Assembly that holds {part}", part=after.label), *holders)
    changes += _if_different(tr("Redundancy"), _groups(old, old_labels), _groups(new, new_labels))
    if old.picture != new.picture:
        added = tr("Changed the picture") if old.picture else tr("Added the picture")
        changes.append(Change(added if new.picture else tr("Removed the picture")))
    if any(before.position != after.position for before, after in pairs):
        changes.append(Change(tr("Changed the layout")))
    return changes


def _if_different(what: str, before: str, after: str) -> list[Change]:
    none = tr_in("no value", "none")
    return [] if before == after else [Change(what, before or none, after or none)]


def _changes_of_the_whole(old: UnitType, new: UnitType) -> Iterator[Change]:
    before, after = policy_texts(old.policy, old.currency), policy_texts(new.policy, new.currency)
    for key, label in POLICY_LABELS.items():
        if getattr(old.policy, key) != getattr(new.policy, key):
            yield Change(tr(label), before[key], after[key])
    yield from _if_different(tr("Name"), old.name, new.name)
    yield from _if_different(tr("Currency"), old.currency, new.currency)
    yield from _if_different(
        tr("Readings of the final test"), *(_readings(each.readings) for each in (old, new))
    )
    if _learnt_of_fleet(old) != _learnt_of_fleet(new):
        yield Change(tr("Changed what is learnt of the fleet"))


def _learnt_of_fleet(unit_type: UnitType) -> dict[str, object]:
    """Give the fleet's figures for comparison, without the back-test's result or any component's id."""
    fleet = unit_type.fleet
    if not (fleet and fleet.is_learnt):
        return {}
    unnamed = fleet.model_dump(exclude={"check", "pairs", "differences", "typical"})
    return unnamed | {"pairs": [pair.chance for pair in fleet.pairs], "typical": fleet.typical.overall}


def _readings(readings: Iterable[Reading]) -> str:
    return "; ".join(reading.described() for reading in readings)


def _changes_of_a_component(
    before: Component, after: Component, old_currency: str, new_currency: str
) -> Iterator[Change]:
    texts: dict[str, Callable[[Component], str]] = {
        N_("Part number of {part}"): lambda c: c.id,
        N_("Name of {part}"): lambda c: c.name,
        N_("Quantity of {part}"): lambda c: str(c.quantity),
        N_("Positions of {part}"): lambda c: ", ".join(c.positions),
        N_("Replacement of {part}"): lambda c: (
            tr("as a matched set") if c.replace_together else tr("piece by piece")
        ),
        N_("Time to take out {part}"): _hours,
        N_("History of {part}"): _tracking,
    }
    for what, text in texts.items():
        yield from _if_different(tr(what, part=after.label), text(before), text(after))
    for what, key in ((N_("Price of {part}"), "cost"), (N_("Access cost of {part}"), "access_cost")):
        if (was := getattr(before, key)) != (now := getattr(after, key)):
            yield Change(
                tr(what, part=after.label), exact_money(was, old_currency), exact_money(now, new_currency)
            )
    if any(getattr(before, key) != getattr(after, key) for key in _OF_THE_LIFETIME):
        lives = _if_different(tr("Lifetime of {part}", part=after.label), _lifetime(before), _lifetime(after))
        yield from lives or [Change(tr("Refined the lifetime of {part}", part=after.label))]


def _hours(component: Component) -> str:
    text = N_("{hours} h (assumed)") if component.hours_source == "assumed" else N_("{hours} h")
    return tr(text, hours=fmt.plain_number(fmt.rounded(component.disassembly_hours, 4)))


def _tracking(component: Component) -> str:
    since = component.tracked_since
    return tr("tracked since {day}", day=fmt.day(since)) if since else tr("always tracked")


def _lifetime(component: Component) -> str:
    if component.never_fails:
        return tr("failing only through its parts")
    if component.lifetime_source == "unknown":
        return tr("no guess")
    lifetime, tenth = component.lifetime, wear.age_when_failed(component.predictive, 0.1)
    if learning := component.learning:
        basis = tr_count("learnt from {count} failure", "learnt from {count} failures", learning.failures)
        if tenth > learning.oldest_days:
            return tr(
                "1 in 10 failing beyond {age} ({basis})",
                age=wear.life_text(learning.oldest_days),
                basis=basis,
            )
    else:
        figures = (
            f"{key} {fmt.plain_number(fmt.rounded(x, 5))}" for key, x in wear.parameters_of(lifetime).items()
        )
        stated = ", ".join([tr(wear.FAMILY_LABELS[lifetime.family]), *figures])
        basis = f"{tr(wear.SOURCE_LABELS[component.lifetime_source])}: {stated}"
    return tr("1 in 10 failing by {age} ({basis})", age=wear.life_text(tenth), basis=basis)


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
    groups = (
        tr("{needed} needed of {parts}", needed=g.needed, parts=_named(g.components, labels))
        for g in unit_type.redundancy
    )
    return "; ".join(sorted(groups))
