"""Fits in the supervisor's words, and as the command line's JSON."""

from collections.abc import Mapping, Sequence
from typing import Any

from oppmaint_core import formatting as fmt
from oppmaint_core.fitting.evidence import Evidence
from oppmaint_core.fitting.learning import ComponentFit, Rerun
from oppmaint_core.fitting.ranking import CLOSE_AIC, Ranking, Wear
from oppmaint_core.lifetimes.wear import FAMILY_LABELS, mean_lives
from oppmaint_core.model.unit_type import UnitType

WEAR_LABELS: dict[Wear, str] = {"rising": "Wears out", "falling": "Fails early", "unclear": "No clear wear"}
_WEAR_SENTENCES: dict[Wear, str] = {
    "rising": "This part wears out: over the ages seen, old ones fail more often than young ones.",
    "falling": "This part does not wear out: over the ages seen, young ones fail more often than old ones.",
    "unclear": "There is no clear sign that this part wears out: failing at random fits these lives too.",
}
RANKING_HEADERS = ("Family", "Parameters", "Log-likelihood", "AIC", "Behind by")


def verdict(ranking: Ranking) -> str:
    """Whether the part wears out or, if the fit is not to be used, why not."""
    return ranking.objection or _WEAR_SENTENCES[ranking.wear]


def lead(ranking: Ranking) -> str:
    """How clearly the best family wins; empty when it has no rival."""
    if len(ranking.fits) < 2:
        return ""
    best, second = ranking.fits[:2]
    name = FAMILY_LABELS[best.family]
    if rivals := [FAMILY_LABELS[fit.family] for fit in ranking.close_rivals]:
        return (
            f"{name} fits best, but its lead in AIC is under {CLOSE_AIC:g}: "
            f"{fmt.listing(rivals)} {'fits' if len(rivals) == 1 else 'fit'} about as well."
        )
    return f"{name} fits clearly best, by {fmt.number(second.aic - best.aic, 1)} in AIC."


def counts(ranking: Ranking, unknown_start: int = 0) -> str:
    data = ranking.data
    late = f"; {fmt.number(data.truncated)} first seen at a later age" if data.truncated else ""
    used = f"{fmt.count(data.failures, 'failure')} and {fmt.number(data.censored)} last seen working{late}."
    reasons = (
        (unknown_start, "with an unknown start"),
        (data.unwatched_failures, "that failed without being seen running"),
        (data.unwatched_survivors, "not yet seen running"),
    )
    left_out = ", ".join(f"{fmt.number(amount)} {reason}" for amount, reason in reasons if amount)
    return f"{used} Left out: {left_out}." if left_out else used


def parameters_text(params: Mapping[str, float]) -> str:
    def figure(value: float) -> str:
        return fmt.number(value) if value >= 1000 else f"{value:.4g}"

    return ", ".join(f"{name} {figure(value)}" for name, value in params.items())


def ranking_rows(ranking: Ranking) -> list[tuple[str, ...]]:
    """Under RANKING_HEADERS: the fits, best first."""
    return [
        (
            FAMILY_LABELS[fit.family],
            parameters_text(fit.params),
            fmt.number(fit.loglik, 2),
            fmt.number(fit.aic, 2),
            fmt.number(fit.aic - ranking.fits[0].aic, 2) if place else "best",
        )
        for place, fit in enumerate(ranking.fits)
    ]


def outcome(fit: ComponentFit) -> str:
    """A few words for a list of components."""
    ranking = fit.ranking
    if not ranking.objection:
        return WEAR_LABELS[ranking.wear]
    if ranking.too_few_failures:
        return "Too few failures" if ranking.data.failures else "No failures"
    return "No usable fit"


def history_cautions(evidence: Evidence) -> list[str]:
    """What may make every fit from this history wrong."""
    cautions = []
    if evidence.units and not evidence.never_returned:
        cautions.append(
            "Every unit in this history has come back. If other units are still running and are not on file, "
            "these lives are too short, and too many parts will be replaced. Import those units too."
        )
    if evidence.doubtful_units:
        cautions.append(
            f"The running time of {fmt.count(evidence.doubtful_units, 'unit')} may be wrong: "
            "stays overlap or have no removal. See the Units screen."
        )
    return cautions


def effect(reruns: Sequence[Rerun]) -> str:
    if not reruns:
        return "No repair on file has all its ages known, so the effect on advice cannot be shown."
    changed = sum(rerun.changed for rerun in reruns)
    if not changed:
        return f"The advice would stay the same on the latest {fmt.count(len(reruns), 'repair')}."
    before, after = sum(len(r.old.replace) for r in reruns), sum(len(r.new.replace) for r in reruns)
    return (
        f"The advice would change on {changed} of the latest {fmt.count(len(reruns), 'repair')}: "
        f"{fmt.count(after, 'working part')} replaced, against {fmt.number(before)} now."
    )


def change_of_advice(unit_type: UnitType, rerun: Rerun) -> str:
    old, new = set(rerun.old.replace), set(rerun.new.replace)
    changes = (("Also replace", new - old), ("Keep", old - new))
    return " ".join(f"{verb} {fmt.listing(unit_type.labels(ids))}." for verb, ids in changes if ids) or "None"


def ages_seen(fit: ComponentFit) -> str:
    """Where the evidence stops short of the whole life; empty if it does not."""
    remarks = []
    if fit.estimate and fit.estimate.start:
        remarks.append(f"None was seen younger than {fmt.age(fit.estimate.start)}: the charts start there.")
    if fit.estimate and fit.proposal and mean_lives([fit.proposal])[0] > fit.estimate.end:
        remarks.append(
            f"None was seen older than {fmt.age(fit.estimate.end)}, so the mean life is a projection."
        )
    return " ".join(remarks)


def ranking_json(ranking: Ranking) -> dict[str, Any]:
    data = ranking.data
    return {
        "best": ranking.fits[0].family if ranking.fits else None,
        "fits": {
            f.family: {"params": dict(f.params), "loglik": f.loglik, "aic": f.aic} for f in ranking.fits
        },
        "unfitted": dict(ranking.unfitted),
        "close_rivals": [fit.family for fit in ranking.close_rivals],
        "wear": ranking.wear,
        "usable": not ranking.objection,
        "reason": ranking.objection or None,
        "failures": data.failures,
        "censored": data.censored,
        "truncated": data.truncated,
        "unwatched": data.unwatched_failures + data.unwatched_survivors,
    }
