"""How sure a plan is: the range of its chance of lasting, and which replacements are close calls."""

import math
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.i18n import tr
from oppmaint_core.schema import Frozen


class Margin(NamedTuple):
    """What one replacement adds to a plan, against the same plan without it."""

    # One piece, or all of a matched set.
    pieces: tuple[str, ...]
    # The parts, labour and unused life that it costs now.
    outlay: float
    # The expected cost of later returns that it avoids.
    saving: float


class Confidence(Frozen):
    """It is stored with a decision, so a field added here needs a default."""

    # The 90 % range of the chance at the floor's period. None when no lifetime or age is uncertain.
    low: float | None = None
    high: float | None = None
    # By piece id, the optional replacements that are right in most scenarios, and the others.
    clear: tuple[str, ...] = ()
    close_calls: tuple[str, ...] = ()
    # What the range allows for.
    uncertain_lifetimes: bool = False
    estimated_ages: bool = False
    # The errors that the back-test found on this fleet.
    past_errors: bool = False
    # True unless the type has passed its back-test. Decimals would then be false precision.
    whole_percents: bool = False

    def range_text(self) -> str:
        """Give the range, such as "88 to 95 %", rounded outwards. It is empty when there is none."""
        if self.low is None or self.high is None:
            return ""
        places = 1 if self.high - self.low < 0.03 and not self.whole_percents else 0
        steps = 100 * 10**places
        low, high = math.floor(self.low * steps) / steps, math.ceil(self.high * steps) / steps
        return tr("{low} to {high}", low=fmt.number(100 * low, places), high=fmt.percent(high, places))

    def sentence(self) -> str:
        """Say what the range means. It is empty when there is none."""
        if not (text := self.range_text()):
            return ""
        doubts = {
            tr("doubt about how long parts last"): self.uncertain_lifetimes,
            tr("the estimated ages"): self.estimated_ages,
            tr("how far earlier predictions were off"): self.past_errors,
        }
        causes = fmt.listing([cause for cause, applies in doubts.items() if applies])
        # Translators: {causes} lists the three texts above, or some of them.
        return tr(
            "For units with this history, the chance is probably {range} (right 9 times in 10). "
            "This range allows for {causes}.",
            range=text,
            causes=causes,
        )
