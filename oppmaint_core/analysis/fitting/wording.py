"""Maximum-likelihood fits in words, and as the command line's JSON."""

from collections.abc import Mapping
from typing import Any

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.fitting.ranking import CLOSE_AIC, Ranking, Wear
from oppmaint_core.model.lifetimes.families import PARAMETERS
from oppmaint_core.model.lifetimes.wear import FAMILY_LABELS

WEAR_LABELS: dict[Wear, str] = {"rising": "Wears out", "falling": "Fails early", "unclear": "No clear wear"}
WEAR_SENTENCES: dict[Wear, str] = {
    "rising": "This part wears out: over the ages seen, old ones fail more often than young ones.",
    "falling": "This part does not wear out: over the ages seen, young ones fail more often than old ones.",
    "unclear": "There is no clear sign that this part wears out: failing at random fits these lives too.",
}
NONE_FITS = (
    "No family fits these lives: the failures do not fall at the ages that any of them expects. "
    "There may be two causes of failure, or a bad batch."
)
RANKING_HEADERS = ("Family", "Parameters", "Log-likelihood", "AIC", "Behind by")


def verdict(ranking: Ranking) -> str:
    """Say whether the part wears out or, if the fit is not to be used, why not."""
    return ranking.objection or WEAR_SENTENCES[ranking.wear]


def lead(ranking: Ranking) -> str:
    """Say how clearly the best family wins. It is empty when it has no rival."""
    if ranking.none_fits:
        return NONE_FITS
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
    between = round(data.count[data.between_inspections].sum())
    inspected = f" ({fmt.number(between)} between inspections)" if between else ""
    failures = f"{fmt.count(data.failures, 'failure')}{inspected}"
    used = f"{failures} and {fmt.number(data.censored)} last seen working{late}."
    reasons = (
        (unknown_start, "with an unknown start"),
        (data.unwatched_failures, "that failed without being seen running"),
        (data.unwatched_survivors, "not yet seen running"),
    )
    left_out = ", ".join(f"{fmt.number(amount)} {reason}" for amount, reason in reasons if amount)
    return f"{used} Left out: {left_out}." if left_out else used


def parameters_text(params: Mapping[str, float], unit: str = "") -> str:
    """Write each parameter with its unit, if the unit of time is known."""
    texts = []
    for name, value in params.items():
        figure = fmt.number(value) if value >= 1000 else f"{value:.4g}"
        suffix = unit if PARAMETERS[name].is_days else PARAMETERS[name].remark.format(unit=unit)
        texts.append(f"{name} {figure} {suffix if unit else ''}".strip())
    return ", ".join(texts)


def not_fitted(ranking: Ranking) -> list[str]:
    return [f"{FAMILY_LABELS[family]} is not fitted. {reason}" for family, reason in ranking.unfitted.items()]


def ranking_rows(ranking: Ranking, unit: str = "") -> list[tuple[str, ...]]:
    """Give the cells under RANKING_HEADERS, the best fit first."""
    return [
        (
            FAMILY_LABELS[fit.family],
            parameters_text(fit.params, unit),
            fmt.number(fit.loglik, 2),
            fmt.number(fit.aic, 2),
            fmt.number(fit.aic - ranking.fits[0].aic, 2) if place else "best",
        )
        for place, fit in enumerate(ranking.fits)
    ]


def ranking_json(ranking: Ranking) -> dict[str, Any]:
    data = ranking.data
    return {
        "best": ranking.fits[0].family if ranking.fits else None,
        "fits": {
            f.family: {"params": dict(f.params), "loglik": f.loglik, "aic": f.aic} for f in ranking.fits
        },
        "unfitted": dict(ranking.unfitted),
        "close_rivals": [fit.family for fit in ranking.close_rivals],
        "no_family_fits": ranking.none_fits,
        "wear": ranking.wear,
        "usable": not ranking.objection,
        "reason": ranking.objection or None,
        "failures": data.failures,
        "censored": data.censored,
        "truncated": data.truncated,
        "unwatched": data.unwatched_failures + data.unwatched_survivors,
    }
