"""How well lifetimes are learnt: on the reference centre, and on many synthetic centres with other truths.

python -m tests.benchmarks.learning [reference] [ranges] [backtest] [--centres 200]
"""

import argparse
import contextlib
import io
import json
import os
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from oppmaint_core.advice.decision.confidence_check import assess
from oppmaint_core.analysis.fitting.learning import learn_from_history, learn_from_timelines
from oppmaint_core.analysis.fitting.page.came_true import CameTrue, check_predictions
from oppmaint_core.analysis.fitting.page.lifetimes import tenth_of
from oppmaint_core.cli.main import main as command
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.timeline import all_timelines
from oppmaint_core.model.lifetimes.learnt import NO_GUESS
from oppmaint_core.model.lifetimes.wear import age_when_failed
from oppmaint_core.model.type_file import load_unit_type
from tests.centres import TODAY, chance, random_types, simulate, state_of, stretched, timelines_of, type_of

CENTRE = Path(__file__).parents[3] / "shared" / "centre"
SIZES = (10, 40, 150, 600)


def reference(size):
    truth = json.loads((CENTRE / f"truth-{size}.json").read_text("utf-8"))
    guessed = load_unit_type(CENTRE / "guessed.toml")
    blank = {"lifetime": NO_GUESS, "lifetime_source": "unknown"}
    no_guess = guessed.model_copy(
        update={"components": tuple(c.model_copy(update=blank) for c in guessed.components)}
    )
    with tempfile.TemporaryDirectory() as folder:
        os.environ["OPPMAINT_DATA_DIR"] = folder
        files = [CENTRE / name for name in ("guessed.toml", f"jobs-{size}.xlsx", f"sales-{size}.xlsx")]
        with contextlib.redirect_stdout(io.StringIO()):
            assert command(["import", *map(str, files), "--as-of", truth["as_of"]]) == 0
        with Store(Path(folder)) as store:
            start = time.process_time()
            learnt = learn_from_history(store, guessed).learnt_type
            seconds = time.process_time() - start
            types = {
                "guessed": guessed,
                "learnt": learnt,
                "learnt with no guess": learn_from_history(store, no_guess).learnt_type,
            }
            ages = {timeline.serial: timeline.ages().values() for timeline in all_timelines(store, guessed)}
            print(f"{len(ages)} units: learning takes {seconds:.2f} s of CPU, reading the history included")
            for name, unit_type in types.items():
                errors = [
                    chance(unit_type, ages[serial]) - unit["chance_180"]
                    for serial, unit in truth["units"].items()
                ]
                print(f"  {name}: the 6-month chance is {100 * np.abs(errors).mean():.2f} points off")
            for name, unit_type in (
                ("true", load_unit_type(CENTRE / "true.toml")),
                ("guessed", guessed),
                ("learnt", learnt),
            ):
                print(f"  back-test, {name}: {check_predictions(store, unit_type, TODAY).headline()}")


def ranges(centres):
    """Each centre has its own truth, guesses, size and length of history. Every fourth has no guess."""
    found = defaultdict(lambda: defaultdict(list))
    for seed in range(centres):
        rng = np.random.default_rng([1, seed])
        size = SIZES[seed % len(SIZES)]
        truth, stated = random_types(rng, "unknown" if seed // len(SIZES) % 4 == 3 else "assumed")
        units = simulate(truth, size, rng.integers(4, 13), rng)
        timelines = timelines_of(stated, units)
        learnt = learn_from_timelines(stated, timelines).learnt_type
        figures = defaultdict(list)
        for unit, timeline in zip(units[:10], timelines, strict=False):
            state, true_chance = state_of(timeline), chance(truth, unit.true_ages)
            confidence = assess(learnt, state, ())
            figures["chance in range, %"].append(confidence.low <= true_chance <= confidence.high)
            figures["range, points"].append(confidence.high - confidence.low)
            figures["error, points"].append(abs(chance(learnt, state.ages.values()) - true_chance))
            figures["bias, points"].append(chance(learnt, state.ages.values()) - true_chance)
            figures["guess's error"].append(abs(chance(stated, state.ages.values()) - true_chance))
        for true, component in zip(truth.components, learnt.components, strict=True):
            if (tenth := tenth_of(component)).days <= component.learning.oldest_days:  # else it is not shown
                figures["1 in 10 in range, %"].append(
                    tenth.low <= age_when_failed(true.lifetime, 0.1) <= tenth.high
                )
        for name, values in figures.items():
            found[size][name] += values
            found["all"][name] += values
    names = list(found["all"])
    print(f"{centres} synthetic centres\n{'units':>6}", *names, sep="  ")
    for size in (*SIZES, "all"):
        print(
            f"{size:>6}", *(f"{100 * np.mean(found[size][name]):{len(name)}.1f}" for name in names), sep="  "
        )


def backtest(unit_type, timelines):
    return CameTrue.of(learn_from_timelines(unit_type, timelines))


def backtests(centres):
    verdicts = defaultdict(Counter)
    for seed in range(centres):
        rng = np.random.default_rng([2, seed])
        truth, stated = random_types(rng, "assumed")
        units = simulate(truth, 200, 10, rng)
        timelines = timelines_of(truth, units)
        verdicts["the true lifetimes"][backtest(truth, timelines).in_use.verdict] += 1
        guessed = backtest(stated, timelines)
        verdicts["the guesses"][guessed.in_use.verdict] += 1
        verdicts["learnt from the guesses"][guessed.if_learnt.verdict] += 1
        lifetimes = [stretched(component.lifetime, 1.4) for component in truth.components]
        long = type_of(*lifetimes, quantities=[component.quantity for component in truth.components])
        verdicts["lives stated 40 % too long"][backtest(long, timelines).in_use.verdict] += 1
    print(f"Back-tests of {centres} synthetic centres of 200 units")
    for name, counts in verdicts.items():
        print(f"  {name}: {dict(counts.most_common())}")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", default=["reference", "ranges", "backtest"])
    parser.add_argument(
        "--centres", type=int, default=200, help="for the ranges; a tenth as many are back-tested"
    )
    arguments = parser.parse_args()
    if "reference" in arguments.parts and CENTRE.is_dir():
        reference("small")
        reference("large")
    if "ranges" in arguments.parts:
        ranges(arguments.centres)
    if "backtest" in arguments.parts:
        backtests(arguments.centres // 10)


if __name__ == "__main__":
    main()
