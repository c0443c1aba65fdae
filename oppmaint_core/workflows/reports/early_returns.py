"""The part of the period summary that sets early returns against what the decisions predicted."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.formats.document import Block, Figures, Heading, PrintedTable, Text
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.history.decisions.returns import Outcome

_COMPARED: dict[Outcome, str] = {
    "early": "Came back failed within the floor period",
    "lasted": "Ran the whole floor period",
    "unseen": "No failure on file, but the records do not show that it ran the whole period",
}
_LEFT_OUT: dict[Outcome, str] = {
    "recent": "Too recent to judge",
    "recent_early": "Too recent to judge, but already back failed",
    "redone": "Worked on again before it ran, or its repair record was withdrawn",
}
_RULE = (
    "The rule: a unit came back early if it failed within its floor period, counted in time in service. "
    "A repair is compared once that period has passed on the calendar since the unit was installed again "
    "(or since the repair, if no installation is on file), whether or not it has come back. Counting only "
    "units that came back would overstate the failures. The prediction adds up the chance of failing that "
    "each compared decision stated for the work done."
)


def likely_range(chances: Sequence[float]) -> tuple[int, int]:
    """Give the central 95 % of the number of independent events that have these chances."""
    mean = sum(chances)
    odds = np.zeros(int(mean + 8 * mean**0.5) + 12)  # larger counts are too unlikely to matter
    odds[0] = 1
    for chance in chances:
        odds[1:] = odds[1:] * (1 - chance) + odds[:-1] * chance
        odds[0] *= 1 - chance
    low, high = np.searchsorted(odds.cumsum(), (0.025, 0.975))
    return int(low), int(high)


def early_returns(
    decisions: Sequence[ListedDecision], fates: Mapping[str, Outcome], today: date
) -> list[Block]:
    """Compare repairs with what became of them. `fates` is by the id of each decision's record."""
    tally = Counter(fates[each.record.id] for each in decisions)
    compared = [each.summary for each in decisions if fates[each.record.id] in _COMPARED]
    blocks: list[Block] = [
        Heading("Early returns against the prediction", f"as the records stand on {today}")
    ]
    if compared:
        chances = [1 - summary.done.reliability for summary in compared]
        low, high = likely_range(chances)
        figures = (
            ("Repairs compared", fmt.number(len(compared))),
            ("Came back early", fmt.number(tally["early"])),
            ("Predicted", fmt.number(sum(chances), 1)),
            ("Chance alone gives (95 %)", f"{fmt.number(low)} to {fmt.number(high)}"),
        )
        without = fmt.number(sum(1 - summary.corrective.reliability for summary in compared), 1)
        blocks += [
            Figures(figures, large=True),
            Text(f"Predicted, had only what failed been repaired: {without}."),
        ]
    else:
        blocks.append(Text("No repair can be compared yet."))
    rows = [(text, "yes", fmt.number(tally[key])) for key, text in _COMPARED.items()]
    rows += [(text, "no", fmt.number(tally[key])) for key, text in _LEFT_OUT.items() if tally[key]]
    blocks.append(PrintedTable(("What became of the unit", "Compared", "Repairs"), rows, numeric=[2]))
    if tally["unseen"]:
        doubt = (
            f"Taken to have lasted, without proof: {fmt.count(tally['unseen'], 'repair')}. Units that lay "
            "on a shelf, or failed and were not sent back, make the result look better than it is."
        )
        blocks.append(Text(doubt, "warning"))
    return [*blocks, Text(_RULE, "note")]
