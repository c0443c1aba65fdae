"""Maximum-likelihood fits in words, and as the command line's JSON."""

from collections.abc import Mapping
from typing import Any

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.fitting.life_data.ranking import Ranking, Wear
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.model.lifetimes.families import PARAMETERS
from oppmaint_core.model.lifetimes.wear import FAMILY_LABELS

WEAR_LABELS: dict[Wear, str] = {
    "rising": N_("Wears out"),
    "falling": N_("Fails early"),
    "unclear": N_("No clear wear"),
}
WEAR_SENTENCES: dict[Wear, str] = {
    "rising": N_("This part wears out: over the ages seen, old ones fail more often than young ones."),
    "falling": N_(
        "This part does not wear out: over the ages seen, young ones fail more often than old ones."
    ),
    "unclear": N_("There is no clear sign that this part wears out: failing at random fits these lives too."),
}
# Translators: These are a lifetime's parameters, each shown before its value.
PARAMETER_NAMES = N_("shape"), N_("scale"), N_("mean"), N_("mu"), N_("sigma")
NONE_FITS = N_(
    "No family fits these lives: the failures do not fall at the ages that any of them expects. "
    "There may be two causes of failure, or a bad batch."
)


def ranking_headers() -> tuple[str, ...]:
    # Translators: AIC is Akaike's information criterion.
    return tr("Family"), tr("Parameters"), tr("Log-likelihood"), tr("AIC"), tr("Behind by")


def verdict(ranking: Ranking) -> str:
    """Say whether the part wears out or, if the fit is not to be used, why not."""
    return ranking.objection or tr(WEAR_SENTENCES[ranking.wear])


def lead(ranking: Ranking) -> str:
    """Say how clearly the best family wins. It is empty when it has no rival."""
    if ranking.none_fits:
        return tr(NONE_FITS)
    if len(ranking.fits) < 2:
        return ""
    best, second = ranking.fits[:2]
    name = tr(FAMILY_LABELS[best.family])
    if rivals := [tr(FAMILY_LABELS[fit.family]) for fit in ranking.close_rivals]:
        return tr_count(
            "{family} fits best, but {rivals} fits about as well.",
            "{family} fits best, but {rivals} fit about as well.",
            len(rivals),
            family=name,
            rivals=fmt.listing(rivals),
        )
    return tr(
        "{family} fits clearly best, by {lead} in AIC.",
        family=name,
        lead=fmt.number(second.aic - best.aic, 1),
    )


def counts(ranking: Ranking, unknown_start: int = 0) -> str:
    data = ranking.data
    used = tr_count(
        "{count} failure and {working} last seen working.",
        "{count} failures and {working} last seen working.",
        data.failures,
        working=fmt.number(data.censored),
    )
    remarks = (
        (round(data.count[data.between_inspections].sum()), N_("Failed between inspections: {count}.")),
        (data.truncated, N_("First seen at a later age: {count}.")),
        (unknown_start, N_("Left out, with an unknown start: {count}.")),
        (data.unwatched_failures + data.unwatched_survivors, N_("Left out, never seen running: {count}.")),
    )
    return " ".join([used, *(tr(text, count=fmt.number(amount)) for amount, text in remarks if amount)])


def parameters_text(params: Mapping[str, float], unit: str = "") -> str:
    """Write each parameter by its short name, with the unit of time if that is known."""
    texts = []
    for name, value in params.items():
        figure = fmt.number(value) if value >= 1000 else fmt.plain_number(fmt.rounded(value, 4))
        suffix = unit and (unit if PARAMETERS[name].is_days else tr(PARAMETERS[name].remark, unit=unit))
        texts.append(f"{tr(name)} {figure} {suffix}".strip())
    return ", ".join(texts)


def not_fitted(ranking: Ranking) -> list[str]:
    return [
        tr("{family} is not fitted. {reason}", family=tr(FAMILY_LABELS[family]), reason=reason)
        for family, reason in ranking.unfitted.items()
    ]


def ranking_rows(ranking: Ranking, unit: str = "") -> list[tuple[str, ...]]:
    """Give the cells under `ranking_headers`, the best fit first."""
    return [
        (
            tr(FAMILY_LABELS[fit.family]),
            parameters_text(fit.params, unit),
            fmt.number(fit.loglik, 2),
            fmt.number(fit.aic, 2),
            fmt.number(fit.aic - ranking.fits[0].aic, 2) if place else tr("best"),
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
