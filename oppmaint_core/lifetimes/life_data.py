"""Observed lives of one kind of part."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.errors import InputError


@dataclass(frozen=True)
class LifeData:
    """Each part was watched from age `entry` to age `time`, when it failed or was last seen working."""

    time: Floats
    failed: Flags
    entry: Floats
    # Left out, because they were watched for no time at all.
    unwatched_failures: int
    unwatched_survivors: int

    @classmethod
    def of(cls, time: ArrayLike, failed: ArrayLike, entry: ArrayLike = 0.0) -> "LifeData":
        ages, flags = np.asarray(time, dtype=float), np.asarray(failed, dtype=bool)
        entries = np.broadcast_to(np.asarray(entry, dtype=float), ages.shape)
        if (wrong := ~(np.isfinite(ages) & (entries >= 0) & (ages >= entries))).any():
            raise InputError(f"Life {wrong.argmax() + 1} has a negative or endless duration.")
        seen = ages > entries
        unwatched = int((flags & ~seen).sum()), int((~flags & ~seen).sum())
        return cls(ages[seen], flags[seen], entries[seen], *unwatched)

    @property
    def failures(self) -> int:
        return int(self.failed.sum())

    @property
    def censored(self) -> int:
        return len(self.time) - self.failures

    @property
    def truncated(self) -> int:
        return int(np.count_nonzero(self.entry))
