"""Observed lives of one kind of part, with left truncation, right censoring and interval censoring."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.errors import InputError
from oppmaint_core.i18n import tr


@dataclass(frozen=True)
class LifeData:
    """Each row was watched from age `entry` to age `time`, when it had failed or was last seen working."""

    time: Floats
    failed: Flags
    entry: Floats
    # How many parts the row stands for. A fraction is a life that only partly counts.
    count: Floats
    # Less than `time` for a failure that is only known to lie between two inspections.
    last_working: Floats
    # Left out, because they were watched for no time at all.
    unwatched_failures: int
    unwatched_survivors: int

    @classmethod
    def of(
        cls,
        time: ArrayLike,
        failed: ArrayLike,
        entry: ArrayLike = 0.0,
        count: ArrayLike = 1.0,
        last_working: ArrayLike = np.inf,
    ) -> "LifeData":
        ages, flags = np.asarray(time, dtype=float), np.asarray(failed, dtype=bool)
        entries, counts, inspected = (
            np.broadcast_to(np.asarray(column, dtype=float), ages.shape)
            for column in (entry, count, last_working)
        )
        if (wrong := ~(np.isfinite(ages) & (entries >= 0) & (ages >= entries))).any():
            raise InputError(
                tr("Life {number} has a negative or endless duration.", number=wrong.argmax() + 1)
            )
        inspected = np.where(flags, np.clip(inspected, entries, ages), ages)
        seen = (ages > entries) & (counts > 0)
        unwatched = round(counts[flags & ~seen].sum()), round(counts[~flags & ~seen].sum())
        return cls(ages[seen], flags[seen], entries[seen], counts[seen], inspected[seen], *unwatched)

    @classmethod
    def apart(
        cls, entry: Floats, until: Floats, at_risk: Floats, ages: Floats, failures: Floats
    ) -> "LifeData":
        """Make lives from times at risk and failure ages that have separate weights.

        Each time at risk becomes a censored life, and each failure a life watched only for its last instant.
        """
        return cls.of(
            np.append(until, ages),
            np.arange(len(until) + len(ages)) >= len(until),
            np.append(entry, ages * (1 - 1e-9)),
            np.append(at_risk, failures),
        )

    @property
    def failures(self) -> int:
        return round(float(self.count[self.failed].sum()))

    @property
    def censored(self) -> int:
        return round(float(self.count[~self.failed].sum()))

    @property
    def truncated(self) -> int:
        return round(float(self.count[self.entry > 0].sum()))

    @property
    def between_inspections(self) -> Flags:
        """Mark the failures whose age is only known to lie in an interval."""
        return self.last_working < self.time
