"""Learnt lifetimes in a supervisor's words, and as the command line's JSON."""

from typing import Any, NamedTuple

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.fitting.learning import ComponentLearning, Learning
from oppmaint_core.analysis.fitting.life_data import wording
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.lifetimes.wear import FAMILY_LABELS, age_when_failed, parameters_of
from oppmaint_core.model.uncertainty import plausible_of
from oppmaint_core.model.unit_type import Component

_HEADERS = (
    N_("Component"),
    N_("Failures"),
    N_("1 in 10 fails by"),
    N_("Wear"),
    # Translators: the share of a lifetime that rests on the history.
    N_("From history"),
    N_("In use now"),
)
# Fewer failures than these cannot show that a part wears, and that it does not.
_FAILURES_TO_SHOW_WEAR, _FAILURES_TO_DENY_WEAR = 3, 20
_MOST_YEARS = 100
_JSON_SOURCES = {"unknown": "no guess"}


def headers() -> tuple[str, ...]:
    return tuple(map(tr, _HEADERS))


def range_note() -> str:
    return tr("The true figure lies within the range in brackets 9 times in 10.")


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


def _amount(days: float, like: float) -> float:
    """Round an age in the unit that suits the age `like`, which is years or days."""
    in_years = like >= fmt.DAYS_PER_YEAR
    value = days / fmt.DAYS_PER_YEAR if in_years else days
    return round(value, 1 if value < (20 if in_years else 10) else 0)


def age_text(days: float) -> str:
    if days > _MOST_YEARS * fmt.DAYS_PER_YEAR:
        return tr("over {age}", age=fmt.years(_MOST_YEARS))
    return (fmt.years if days >= fmt.DAYS_PER_YEAR else fmt.days)(_amount(days, days))


def tenth_text(component: Component, *, with_range: bool = True) -> str:
    """Write such as "3.7 years (3.1 to 4.4)". It gives no learnt figure far beyond the ages seen."""
    if component.never_fails:
        return tr("by its parts")
    if (learnt := component.learning) is None:
        is_unknown = component.lifetime_source == "unknown"
        return tr("not known") if is_unknown else age_text(age_when_failed(component.lifetime, 0.1))
    tenth = tenth_of(component)
    shown = min(tenth.days, learnt.oldest_days, _MOST_YEARS * fmt.DAYS_PER_YEAR)
    age = tr("over {age}", age=age_text(shown)) if tenth.days > shown else age_text(shown)
    if not with_range or tenth.low > shown:
        return age
    low, high = (fmt.plain_number(_amount(days, shown)) for days in (tenth.low, tenth.high))
    if tenth.days == shown and tenth.high <= 1.5 * learnt.oldest_days:
        return tr("{age} ({low} to {high})", age=age, low=low, high=high)
    return tr("{age} ({low} or later)", age=age, low=low)


class _WearWords(NamedTuple):
    label: str
    sentence: str = ""


def _wear(each: ComponentLearning) -> _WearWords:
    """Say what the lives alone show. The stated wear pattern has no part in it."""
    if each.before.never_fails:
        return _WearWords("")
    if not each.recorded.lives:
        return _WearWords(tr("Ages not known") if each.table else tr("No history"))
    if not each.recorded.failures:
        return _WearWords(tr("None has failed"))
    if each.misfits:
        return _WearWords(tr("No family fits"), tr(wording.NONE_FITS))
    if each.recorded.failures < (
        _FAILURES_TO_DENY_WEAR if each.wear == "unclear" else _FAILURES_TO_SHOW_WEAR
    ):
        return _WearWords(
            tr("Too soon to tell"), tr("There are too few failures to tell whether it wears out.")
        )
    return _WearWords(tr(wording.WEAR_LABELS[each.wear]), tr(wording.WEAR_SENTENCES[each.wear]))


def _share_text(component: Component) -> str:
    if component.never_fails:
        return ""
    share = component.learning.data_share if component.learning else 0.0
    return tr("over {share}", share=fmt.percent(0.9)) if share >= 0.95 else fmt.percent(round(share, 1))


def row_of(each: ComponentLearning) -> tuple[str, ...]:
    """Give the cells under `headers`."""
    in_use = tr("the same") if each.after == each.before else tenth_text(each.before, with_range=False)
    figures = (fmt.number(each.recorded.failures), tenth_text(each.after), _wear(each).label)
    return (each.before.label, *figures, _share_text(each.after), in_use)


def headline(each: ComponentLearning) -> str:
    after = each.after
    if after.never_fails:
        return tr("It fails only through the parts inside it.")
    if after.learning is None and after.lifetime_source == "unknown":
        return tr("Nothing is known of its lifetime yet.")
    if after.learning and (tenth := tenth_of(after)).days > (oldest := after.learning.oldest_days):
        if tenth.low > oldest:
            return tr("Fewer than 1 in 10 fails by {age}, the greatest age seen.", age=age_text(oldest))
        return tr("Probably fewer than 1 in 10 fails by {age}, the greatest age seen.", age=age_text(oldest))
    return tr("1 in 10 fails by {age}.", age=tenth_text(after))


def basis(each: ComponentLearning) -> str:
    """Say whether it wears, and what the lifetime rests on."""
    recorded, sentences = each.recorded, [_wear(each).sentence]
    if each.after.never_fails:
        return ""
    if each.after.learning is None:
        return tr("No life of it is on file, so nothing is learnt.")
    sentences.append(
        tr_count(
            "It rests {share} on history: {failures} failed, of {count} part seen.",
            "It rests {share} on history: {failures} failed, of {count} parts seen.",
            recorded.lives,
            share=_share_text(each.after),
            failures=fmt.number(recorded.failures),
        )
    )
    if each.lender:
        sentences.append(
            tr("It borrows from the same part in {type}, as far as their lives agree.", type=each.lender)
        )
    if recorded.unknown_start:
        sentences.append(
            tr(
                "Parts whose age is uncertain ({count}) count for less.",
                count=fmt.number(recorded.unknown_start),
            )
        )
    return " ".join(filter(None, sentences))


def in_the_advice(each: ComponentLearning) -> str:
    """Say which families the learnt lifetime is made of, and which parameters sum it up."""
    if (learnt := each.after.learning) is None:
        return ""
    shares = [
        f"{tr(FAMILY_LABELS[key])} {fmt.percent(share)}" for key, share in learnt.family_shares().items()
    ]
    return tr(
        "The advice allows for the fleet and for what was stated, and weighs the families as {shares}. "
        "As one lifetime: {family}, {parameters}.",
        shares=fmt.listing(shares),
        family=tr(learnt.lifetime.label),
        parameters=wording.parameters_text(parameters_of(learnt.lifetime), tr("days")),
    )


def facts(learning: Learning) -> str:
    evidence = learning.evidence
    if not evidence.units:
        return tr("No history is on file")
    return tr_count(
        "{count} unit, {never} never came back",
        "{count} units, {never} never came back",
        evidence.units,
        never=fmt.number(evidence.never_returned),
    )


def warnings(learning: Learning) -> list[str]:
    """List the cautions about the history, and the components that no family fits."""
    if not (misfits := [each.before.label for each in learning.components if each.misfits]):
        return learning.cautions
    names = fmt.listing(misfits, 4)
    return [
        *learning.cautions,
        tr("No family of lifetimes fits {names}, so those chances are rough.", names=names),
    ]


def learning_json(each: ComponentLearning) -> dict[str, Any]:
    """Give what `oppmaint-cli learn --json` prints for one component."""
    after, learnt, recorded = each.after, each.after.learning, each.recorded
    days, low, high = (min(age, 1e300) for age in tenth_of(after))
    stated = _JSON_SOURCES.get(after.lifetime_source, after.lifetime_source)
    return {
        "lifetime": {"family": after.lifetime.family, **parameters_of(after.lifetime)},
        "source": ("learnt" if learnt.data_share >= 0.5 else "partly learnt") if learnt else stated,
        "changed": after != each.before,
        "failures": recorded.failures,
        "lives": recorded.lives,
        "unknown_start": recorded.unknown,
        "oldest_days": recorded.oldest_days,
        "tenth_fails_by": {"days": days, "low": low, "high": high},
        "data_share": learnt.data_share if learnt else 0.0,
        "wear": each.wear if recorded.failures >= _FAILURES_TO_SHOW_WEAR else "unclear",
        "families": learnt.family_shares() if learnt else {after.lifetime.family: 1.0},
        "no_family_fits": each.misfits,
        "borrows_from": each.lender or None,
    }
