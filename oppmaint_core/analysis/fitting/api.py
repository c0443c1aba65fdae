"""This is what the window may use of this package, for learning a type and checking it."""

from oppmaint_core.analysis.fitting.learning import (
    ComponentLearning,
    Learning,
    learn_from_history,
    lifetime_news,
    save_learning,
)
from oppmaint_core.analysis.fitting.life_data import wording
from oppmaint_core.analysis.fitting.life_data.kaplan_meier import KaplanMeier, kaplan_meier, on_weibull_paper
from oppmaint_core.analysis.fitting.life_data.ranking import Ranking, rank_families
from oppmaint_core.analysis.fitting.page import lifetimes
from oppmaint_core.analysis.fitting.page.came_true import BacktestRow, CameTrue, backtest_headers
from oppmaint_core.analysis.fitting.page.document import lifetimes_document
from oppmaint_core.analysis.fitting.page.findings import fleet_findings
from oppmaint_core.analysis.fitting.page.lifetimes import tenth_text
from oppmaint_core.analysis.fitting.page.reruns import Rerun, effect, rerun_visits

__all__ = [
    "BacktestRow",
    "CameTrue",
    "ComponentLearning",
    "KaplanMeier",
    "Learning",
    "Ranking",
    "Rerun",
    "backtest_headers",
    "effect",
    "fleet_findings",
    "kaplan_meier",
    "learn_from_history",
    "lifetime_news",
    "lifetimes",
    "lifetimes_document",
    "on_weibull_paper",
    "rank_families",
    "rerun_visits",
    "save_learning",
    "tenth_text",
    "wording",
]
