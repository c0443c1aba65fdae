"""This is what the window may use of this package, for learning lifetimes and checking them."""

from oppmaint_core.analysis.fitting import describing, wording
from oppmaint_core.analysis.fitting.checking import HEADERS, Check, Line, Point, check_predictions
from oppmaint_core.analysis.fitting.curves import KaplanMeier, on_weibull_paper
from oppmaint_core.analysis.fitting.describing import tenth_text
from oppmaint_core.analysis.fitting.document import lifetimes_document
from oppmaint_core.analysis.fitting.learning import (
    ComponentLearning,
    Learning,
    learn_from_history,
    lifetime_news,
    save_learning,
)
from oppmaint_core.analysis.fitting.reruns import Rerun, effect, rerun_visits

__all__ = [
    "HEADERS",
    "Check",
    "ComponentLearning",
    "KaplanMeier",
    "Learning",
    "Line",
    "Point",
    "Rerun",
    "check_predictions",
    "describing",
    "effect",
    "learn_from_history",
    "lifetime_news",
    "lifetimes_document",
    "on_weibull_paper",
    "rerun_visits",
    "save_learning",
    "tenth_text",
    "wording",
]
