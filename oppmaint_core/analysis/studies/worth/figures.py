"""What following the advice is worth in a year, as figures to store and as words to show.

There is one definition, which the bench and the period summary share. A repair's saving is the total of
repairing only what failed, less that of the advice. A year's worth is the sum over a year's repairs.
"""

from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.model.policy import Objective
from oppmaint_core.schema import Frozen


class YearlyWorth(Frozen):
    """Amounts are for one year. A negative `value` is a cost, which only the floor can cause."""

    value: float
    # The 90 % range.
    low: float
    high: float
    # The yearly loss on repairs where the floor forces a dearer plan. It is already taken off `value`.
    floor_price: float
    repairs_a_year: float
    # The period whose returns were taken, and how many of them were decided.
    first_day: date
    last_day: date
    decided: int
    objective: Objective
    currency: str

    def basis(self) -> list[str]:
        """Say in a few sentences where the figure comes from, and what it counts."""
        sentences = [
            tr_count(
                "The savings that the bench would state, for {repairs} repairs a year. They come from "
                "{count} return between {first} and {last}.",
                "The savings that the bench would state, for {repairs} repairs a year. They come from "
                "{count} returns between {first} and {last}.",
                self.decided,
                repairs=fmt.number(self.repairs_a_year, 1 if self.repairs_a_year < 3 else 0),
                first=fmt.day(self.first_day),
                last=fmt.day(self.last_day),
            ),
            what_savings_count(self.objective),
        ]
        if round(self.floor_price):
            price = fmt.rough_money(self.floor_price, self.currency)
            sentences.append(
                tr("About {amount} a year goes on reaching the floor, and is taken off.", amount=price)
            )
        return sentences


def what_savings_count(objective: Objective) -> str:
    """Say what the bench's savings are made of under this objective."""
    if objective == "whole_life":
        return tr("A saving is the cash expected to be spared at later returns, less what is spent now.")
    return tr("By the paper's rule, a saving counts unused life and only the next return, so it is not cash.")
