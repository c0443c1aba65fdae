"""The genetic algorithm of the paper's section 3.2, with a local search added (a memetic algorithm).

A gene is one free choice. An escape is a forced move away from the best plan, from which the local search
starts again, as in iterated local search.
"""

from collections.abc import Iterator

import numpy as np

from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.advice.solver.polish import Polisher
from oppmaint_core.advice.solver.scoreboard import Scoreboard, best_first
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.formatting import number
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress

STALLED_GENERATIONS = 25
_MUTATION_IF_BETTER = 0.4
# The population and the escapes from the best plan grow with the number of genes, up to these.
_LARGEST_POPULATION = 40
_MOST_ESCAPES = 16


class Evolution:
    """Searches, from a seed, for the cheapest plan with a reliability of `floor` or more. One must exist."""

    def __init__(self, tables: CostTables, floor: float, seed: int, progress: Progress) -> None:
        self.board, self.generation = Scoreboard(tables, floor, self._report), 0
        self._tables, self._genes = tables, np.flatnonzero(tables.candidates)
        self._size = min(2 * len(self._genes) + 2, _LARGEST_POPULATION)
        self._progress, self._share = progress, 0.0
        self._random = np.random.default_rng(seed)
        self._polisher = Polisher(self.board)

    def run(self, most_reliable: Flags) -> Flags:
        """Breed until the best plan has stood for 25 generations, or no plan is left to score."""
        board, stalled = self.board, 0
        population, fitness = self._survivors(self._founders(most_reliable))
        while stalled < STALLED_GENERATIONS and len(board) < 2 ** len(self._genes):
            self.generation += 1
            if not stalled:
                polished = self._polished(board.best)
            before = board.best_total
            offspring = (self._children(population), self._mutants(population, fitness))
            population, fitness = self._survivors(
                np.concatenate((population, *offspring, next(polished, board.best)[None]))
            )
            stalled = 0 if board.best_total < before else stalled + 1
            self._share = max(self._share, stalled / STALLED_GENERATIONS)
            self._report()
        return board.best

    def _report(self) -> None:
        best = number(self.board.best_total)
        self._progress(
            self._share, tr("Generation {number}, best {total}", number=self.generation, total=best)
        )

    def _founders(self, most_reliable: Flags) -> Flags:
        """Draw random plans, from sparse to full, and add the two extremes with their polished forms."""
        tables = self._tables
        extremes = np.array([tables.forced, tables.genes_of(most_reliable)])
        density = np.linspace(0, 1, self._size)[:, None]
        drawn = self._random.random((self._size, len(tables.forced))) < density
        plans = np.concatenate((extremes, tables.forced | (drawn & tables.candidates)))
        self.board.scores(plans)
        return np.vstack((plans, *map(self._polisher.polish, extremes)))

    def _survivors(self, plans: Flags) -> tuple[Flags, Floats]:
        """Keep the best plans, best first and no two of one cost, and give their fitness too."""
        scores = self.board.scores(plans)
        order = best_first(scores.total, scores.margin)
        totals = scores.total[order]
        order = order[np.concatenate(([True], totals[1:] != totals[:-1]))][: self._size]
        return plans[order], scores.fitness[order]

    def _children(self, population: Flags) -> Flags:
        """Breed by uniform crossover, with parents chosen by binary tournaments."""
        winners = self._random.integers(len(population), size=(2, 2, self._size)).min(axis=0)
        mothers, fathers = population[winners]
        return np.asarray(np.where(self._random.random(mothers.shape) < 0.5, mothers, fathers))

    def _mutants(self, population: Flags, fitness: Floats) -> Flags:
        """Mutate one or two genes: always in a plan worse than the mean, else with a chance of 40 %."""
        meeting = fitness[np.isfinite(fitness)]
        worse = fitness > meeting.sum() / len(meeting)
        plans: Flags = population[worse | (self._random.random(len(population)) < _MUTATION_IF_BETTER)]
        plans[
            np.arange(len(plans)), self._genes[self._random.integers(len(self._genes), size=(2, len(plans)))]
        ] ^= True
        return plans

    def _polished(self, best: Flags) -> Iterator[Flags]:
        """Yield one plan a generation: the best one polished, and then the local optima next to it."""
        polish = self._polisher.polish
        yield polish(best)
        for flips in self._polisher.escapes(best)[: min(len(self._genes) // 5, _MOST_ESCAPES)]:
            # The escape is held at first, or the polish would simply undo it.
            yield polish(polish(best ^ flips, held=flips))
