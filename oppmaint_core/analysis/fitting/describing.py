"""Learnt lifetimes in a supervisor's words: for the screen, for paper and for the command line."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.fitting import wording
from oppmaint_core.analysis.fitting.learning import ComponentLearning, Learning
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.lifetimes.wear import FAMILY_LABELS, age_when_failed, parameters_of, source_of
from oppmaint_core.model.uncertainty import plausible_of
from oppmaint_core.model.unit_type import Component

HEADERS = ("Component", "Failures", "1 in 10 fails by", "Wear", "From history", "In use now")
RANGE_NOTE = "The true figure lies within the range in brackets 9 times in 10."
SHARE_NOTE = (
    '"From history" is how much of it rests on the lives seen, and not on what was stated beforehand.'
)
# Fewer failures than these cannot show that a part wears, and that it does not.
_FAILURES_TO_SHOW_WEAR, _FAILURES_TO_DENY_WEAR = 3, 20
_STATED = {
    "given": "the given lifetime",
    "assumed": "the guess",
    "unknown": "a general assumption",
    "fitted": "an earlier fit",
}
_MOST_YEARS = 100


class Tenth(NamedTuple):
    """The age in days by which 1 in 10 fails, with its 90 % range."""

    days: float
    low: float
    high: float


def tenth_of(component: Component) -> Tenth:
    lifetimes = LifetimeSet(plausible_of(component))
    ages = lifetimes.age_at_hazard(np.full(lifetimes.size, -np.log(0.9)))
    low, high = np.quantile(np.minimum(ages, 1e300), (0.05, 0.95), method="hazen").tolist()
    days = age_when_failed(component.predictive, 0.1)
    return Tenth(days, min(low, days), max(high, days))


class _Scale(NamedTuple):
    """A unit in which to write several ages alike."""

    name: str
    days: int

    @classmethod
    def suiting(cls, days: float) -> "_Scale":
        return cls("years", fmt.DAYS_PER_YEAR) if days >= fmt.DAYS_PER_YEAR else cls("days", 1)

    def figure(self, days: float) -> str:
        value = days / self.days
        return fmt.number(value, 1 if value < (20 if self.days > 1 else 10) else 0)


def age_text(days: float) -> str:
    if days > _MOST_YEARS * fmt.DAYS_PER_YEAR:
        return f"over {_MOST_YEARS} years"
    scale = _Scale.suiting(days)
    return f"{scale.figure(days)} {scale.name}"


def tenth_text(component: Component, *, with_range: bool = True) -> str:
    """Write such as "3.7 years (3.1 to 4.4)". It gives no learnt figure far beyond the ages seen."""
    if (learnt := component.learning) is None:
        return (
            "not known"
            if component.lifetime_source == "unknown"
            else age_text(age_when_failed(component.lifetime, 0.1))
        )
    tenth = tenth_of(component)
    shown = min(tenth.days, learnt.oldest_days)
    scale = _Scale.suiting(shown)
    age = f"{'over ' if tenth.days > shown else ''}{scale.figure(shown)} {scale.name}"
    if not with_range or tenth.low > shown:
        return age
    has_end = tenth.days == shown and tenth.high <= 1.5 * learnt.oldest_days
    return f"{age} ({scale.figure(tenth.low)} {f'to {scale.figure(tenth.high)}' if has_end else 'or later'})"


class _Wear(NamedTuple):
    label: str
    sentence: str


def _wear(each: ComponentLearning) -> _Wear:
    """Say what the lives alone show. The stated wear pattern has no part in it."""
    failures, wear = each.observed.failures, each.ranking.wear
    if not failures and each.observed.unknown_failures:
        return _Wear("Ages not known", "")
    if not each.observed.lives:
        return _Wear("No history", "")
    if not failures:
        return _Wear("None has failed", "")
    if each.ranking.none_fits:
        return _Wear("No family fits", wording.NONE_FITS)
    if failures < (_FAILURES_TO_DENY_WEAR if wear == "unclear" else _FAILURES_TO_SHOW_WEAR):
        return _Wear("Too soon to tell", "There are too few failures to tell whether it wears out.")
    return _Wear(wording.WEAR_LABELS[wear], wording.WEAR_SENTENCES[wear])


def _share_text(component: Component) -> str:
    share = component.learning.data_share if component.learning else 0.0
    return f"over {fmt.percent(0.9)}" if share >= 0.95 else fmt.percent(round(share, 1))


def _in_use_text(each: ComponentLearning) -> str:
    before = each.before
    if each.after == before:
        return "the same"
    return tenth_text(before, with_range=False)


def row_of(each: ComponentLearning) -> tuple[str, ...]:
    """Give the cells under HEADERS."""
    figures = (fmt.number(each.observed.failures), tenth_text(each.after), _wear(each).label)
    return (each.before.label, *figures, _share_text(each.after), _in_use_text(each))


def headline(each: ComponentLearning) -> str:
    after = each.after
    if after.learning is None and after.lifetime_source == "unknown":
        return "Nothing is known of its lifetime yet."
    if after.learning and (tenth := tenth_of(after)).days > (oldest := after.learning.oldest_days):
        fewer = f"than 1 in 10 fails by {age_text(oldest)}, the greatest age seen."
        return f"Fewer {fewer}" if tenth.low > oldest else f"Probably fewer {fewer}"
    return f"1 in 10 fails by {tenth_text(after)}."


def basis(each: ComponentLearning) -> str:
    """Say whether it wears, and how much of the lifetime rests on history."""
    observed, learnt = each.observed, each.after.learning
    if learnt is None:
        sentences = [
            f"No life of a known age is on file, so this is only {_STATED[each.after.lifetime_source]}."
        ]
    else:
        failures = fmt.count(observed.failures, "failure") if observed.failures else "no failure"
        seen = f"{failures} among {fmt.count(observed.lives, 'part')}"
        stated = _STATED[learnt.prior_source]
        if learnt.data_share >= 0.95:
            rests = f"It rests almost wholly on the history: {seen}."
        else:
            rests = f"It rests {_share_text(each.after)} on the history ({seen}), and otherwise on {stated}."
        sentences = [_wear(each).sentence, rests]
    if observed.estimated:
        sentences.append(f"Parts with an estimated age ({fmt.number(observed.estimated)}) count half.")
    if observed.unknown:
        left_out = f"{fmt.number(observed.unknown)}, of which {fmt.number(observed.unknown_failures)} failed"
        sentences.append(f"Parts of unknown age ({left_out}) are left out.")
    if observed.has_doubts:
        sentences.append("Where the log does not say which piece failed, the failure is shared among them.")
    return " ".join(filter(None, sentences))


def in_the_advice(each: ComponentLearning) -> str:
    """Say which families the learnt lifetime is made of, and which parameters sum it up."""
    if (learnt := each.after.learning) is None:
        return ""
    shares = [
        f"{FAMILY_LABELS[family]} {fmt.percent(share)}" for family, share in learnt.family_shares().items()
    ]
    parameters = wording.parameters_text(parameters_of(learnt.lifetime), "days")
    return (
        f"The advice weighs the families as {fmt.listing(shares)}, allowing for what was stated beforehand. "
        f"As one lifetime: {learnt.lifetime.label}, {parameters}."
    )


def facts(learning: Learning) -> str:
    evidence = learning.evidence
    if not evidence.units:
        return "No history is on file"
    return f"{fmt.count(evidence.units, 'unit')} · {fmt.number(evidence.never_returned)} never came back"


def warnings(learning: Learning) -> list[str]:
    """List the cautions about the history, and the components that no family fits."""
    misfits: Sequence[str] = [each.before.label for each in learning.components if each.ranking.none_fits]
    sentence = f"No family of lifetimes fits {fmt.listing(misfits, 4)}, so chances that rest on it are rough."
    return [*learning.cautions, *([sentence] if misfits else [])]


def learning_json(each: ComponentLearning) -> dict[str, Any]:
    """Give what `oppmaint-cli learn --json` prints for one component."""
    after, learnt = each.after, each.after.learning
    days, low, high = (min(age, 1e300) for age in tenth_of(after))
    return {
        "lifetime": {"family": after.lifetime.family, **parameters_of(after.lifetime)},
        "source": source_of(after.lifetime_source, learnt).lower(),
        "changed": after != each.before,
        "failures": each.observed.failures,
        "lives": each.observed.lives,
        "unknown_start": each.observed.unknown,
        "oldest_days": each.observed.oldest_days,
        "tenth_fails_by": {"days": days, "low": low, "high": high},
        "data_share": learnt.data_share if learnt else 0.0,
        "wear": each.ranking.wear if each.observed.failures >= _FAILURES_TO_SHOW_WEAR else "unclear",
        "families": learnt.family_shares() if learnt else {after.lifetime.family: 1.0},
        "no_family_fits": each.ranking.none_fits,
    }
