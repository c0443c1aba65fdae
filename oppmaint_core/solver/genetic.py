"""The genetic algorithm of the paper's section 3.2, with a local polish."""

import numpy as np

from oppmaint_core.formatting import number
from oppmaint_core.model.arrays import Flags, Floats
from oppmaint_core.progress import Progress
from oppmaint_core.solver.cost_tables import CostTables
from oppmaint_core.solver.polish import Polisher
from oppmaint_core.solver.scoreboard import Scoreboard

STALLED_GENERATIONS = 25
_POPULATION = 40
_MUTATION_IF_BETTER = 0.4
_POLISH_EVERY = 5


class Evolution:
    """One seeded search for the cheapest plan with a reliability of `floor` or more. One must exist."""

    def __init__(self, tables: CostTables, floor: float, seed: int, progress: Progress) -> None:
        self.board, self.generation = Scoreboard(tables, floor), 0
        self._tables, self._progress, self._share = tables, progress, 0.0
        self._random = np.random.default_rng(seed)
        self._polisher = Polisher(self.board, self._report)

    def run(self) -> Flags:
        tables, board = self._tables, self.board
        population, fitness = self._survivors(self._founders())
        stalled = 0
        while stalled < STALLED_GENERATIONS and len(board) < 2 ** int(tables.candidates.sum()):
            self.generation += 1
            before = board.best_total
            mutants = self._mutants(population, fitness)
            offspring = [self._children(population), mutants]
            board.marks(np.concatenate(offspring))
            if self.generation % _POLISH_EVERY == 0:
                offspring.append(self._polisher.polish(self._shaken(board.best))[None])
            offspring.append(self._polisher.polish(board.best)[None])
            population, fitness = self._survivors(np.concatenate((population, *offspring)))
            stalled = 0 if board.best_total < before else stalled + 1
            self._share = max(self._share, stalled / STALLED_GENERATIONS)
            self._report()
        return board.best

    def _report(self) -> None:
        self._progress(self._share, f"Generation {self.generation}, best {number(self.board.best_total)}")

    def _founders(self) -> Flags:
        """Random plans, from sparse to full, and the polished extremes."""
        tables = self._tables
        extremes = np.array([tables.forced, tables.most_reliable_plan()])
        drawn = (
            self._random.random((_POPULATION, len(tables.forced))) < np.linspace(0, 1, _POPULATION)[:, None]
        )
        plans = np.concatenate((extremes, tables.forced | (drawn & tables.candidates)))
        self.board.marks(plans)
        if not tables.candidates.any():
            return plans
        return np.concatenate((plans, [self._polisher.polish(plan) for plan in extremes]))

    def _survivors(self, plans: Flags) -> tuple[Flags, Floats]:
        """The best distinct plans, best first. Those below the floor come last, nearest first."""
        marks = self.board.marks(plans)
        order = np.lexsort((marks.total, -np.minimum(marks.margin, 0)))
        totals = marks.total[order]
        order = order[np.append(True, totals[1:] != totals[:-1])][:_POPULATION]
        return plans[order], marks.fitness[order]

    def _children(self, population: Flags) -> Flags:
        """Uniform crossover of parents that each won a tournament of two."""
        mothers, fathers = population[
            self._random.integers(len(population), size=(2, 2, _POPULATION)).min(axis=0)
        ]
        return np.where(self._random.random(mothers.shape) < 0.5, mothers, fathers)

    def _mutants(self, population: Flags, fitness: Floats) -> Flags:
        """Adaptive mutation: certain for a plan worse than the mean, else with a probability of 0.4."""
        worse = fitness > fitness[np.isfinite(fitness)].mean()
        plans = population[worse | (self._random.random(len(population)) < _MUTATION_IF_BETTER)]
        singles = self._polisher.singles
        picks = self._random.integers(len(singles), size=(2, len(plans)))
        return plans ^ (singles[picks[0]] | singles[picks[1]])

    def _shaken(self, plan: Flags) -> Flags:
        """The plan with a few whole branches or single parts reversed, to leave its valley."""
        blocks = np.concatenate((self._polisher.singles, self._polisher.branches))
        for block in blocks[self._random.integers(len(blocks), size=4)]:
            plan = plan & ~block if (plan & block).any() else plan | block
        return plan
