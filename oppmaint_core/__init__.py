"""OppMaint without its window. The names in __all__ are the public API (docs/api.md); the rest may change."""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from oppmaint_core.errors import InputError, OppMaintError
from oppmaint_core.version import __version__

# Read when NumPy loads. Our matrices are so small that waking threads costs more than they save.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

if TYPE_CHECKING:
    from oppmaint_core.advice.decision.decide import decide, override
    from oppmaint_core.advice.decision.result import Decision
    from oppmaint_core.model.state import UnitState
    from oppmaint_core.model.type_file import load_unit_type
    from oppmaint_core.model.unit_type import UnitType

__all__ = [
    "Decision",
    "InputError",
    "OppMaintError",
    "UnitState",
    "UnitType",
    "__version__",
    "decide",
    "load_unit_type",
    "override",
]

# Imported on first use, so that starting a command does not load SciPy.
_HOMES = {
    "decide": "advice.decision.decide",
    "override": "advice.decision.decide",
    "Decision": "advice.decision.result",
    "UnitState": "model.state",
    "load_unit_type": "model.type_file",
    "UnitType": "model.unit_type",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
