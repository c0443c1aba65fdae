"""The part of the period summary that sets early returns against what the decisions predicted.

Each repair has its own chance of coming back, so the number that do follows a Poisson binomial distribution.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.formats.document import Block, Figures, Heading, PrintedTable, Text
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.history.decisions.repair_fates import RepairFate
from oppmaint_core.i18n import N_, tr, tr_count

_COMPARED: dict[RepairFate, str] = {
    "early": N_("Came back failed within the target period"),
    "lasted": N_("Ran the whole target period"),
    "unseen": N_("No failure on file, but no proof that it ran the whole period"),
}
_LEFT_OUT: dict[RepairFate, str] = {
    "recent": N_("Too recent to compare"),
    "recent_early": N_("Too recent to compare, but already back failed"),
    "redone": N_("Not compared: worked on again before it ran"),
}


def likely_range(chances: Sequence[float]) -> tuple[int, int]:
    """Give the central 95 % of the number of independent events that have these chances."""
    import numpy as np

    # SciPy's poisson_binom takes time and memory in the square of the count. This leaves out the far tail.
    mean = sum(chances)
    odds = np.zeros(int(mean + 8 * mean**0.5) + 12)
    odds[0] = 1
    for chance in chances:
        odds[1:] = odds[1:] * (1 - chance) + odds[:-1] * chance
        odds[0] *= 1 - chance
    low, high = np.searchsorted(odds.cumsum(), (0.025, 0.975))
    return int(low), int(high)


def early_returns(
    repairs: Sequence[ListedDecision], fates: Mapping[str, RepairFate], today: date
) -> list[Block]:
    """Compare repairs with what became of them. `fates` is by the id of each decision's record."""
    if not repairs:
        return []
    counts = Counter(fates[each.record.id] for each in repairs)
    compared = [each.summary for each in repairs if fates[each.record.id] in _COMPARED]
    blocks: list[Block] = [
        Heading(
            tr("Early returns against the prediction"),
            tr("as the records stand on {date}", date=fmt.day(today)),
        )
    ]
    if compared:
        chances = [1 - summary.done.reliability for summary in compared]
        low, high = map(fmt.number, likely_range(chances))
        without = sum(1 - summary.corrective.reliability for summary in compared)
        figures = (
            (tr("Came back early"), share_of(counts["early"], len(compared))),
            (tr("Predicted"), fmt.number(sum(chances), 1)),
            (tr("Range of the prediction (95 %)"), tr("{low} to {high}", low=low, high=high)),
            (tr("Predicted for only what failed"), fmt.number(without, 1)),
        )
        blocks.append(Figures(figures, large=True))
    rows = [
        (tr(text), fmt.number(counts[key])) for key, text in (_COMPARED | _LEFT_OUT).items() if counts[key]
    ]
    rows.append((tr("Total"), fmt.number(len(repairs))))
    blocks.append(PrintedTable((tr("What became of the unit"), tr("Repairs")), rows, [1], [len(rows) - 1]))
    if counts["unseen"]:
        doubt = tr_count(
            "{count} repair is taken to have lasted, without proof. Units that lie on a shelf, "
            "or fail and are not sent back, make the result look better than it is.",
            "{count} repairs are taken to have lasted, without proof. Units that lie on a shelf, "
            "or fail and are not sent back, make the result look better than it is.",
            counts["unseen"],
        )
        blocks.append(Text(doubt, "warning"))
    rule = tr(
        "A repair is compared once the target period has passed since the unit was installed again, "
        "whether or not it has come back. Counting only units that came back would overstate the failures."
    )
    return [*blocks, Text(rule, "note")]


def share_of(part: int, whole: int) -> str:
    return tr("{part} of {whole}", part=fmt.number(part), whole=fmt.number(whole))
