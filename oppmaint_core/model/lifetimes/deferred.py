"""NumPy and scipy.special, imported when they are first used.

A family's file holds both its schema and its mathematics. The window reads schemas as it starts, and must
not wait for these two libraries to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["np", "special"]


class _DeferredModule:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> object:
        value = getattr(import_module(self._name), attribute)
        setattr(self, attribute, value)  # later uses find it without coming here
        return value


if TYPE_CHECKING:
    import numpy as np
    from scipy import special
else:
    np, special = _DeferredModule("numpy"), _DeferredModule("scipy.special")
