"""Whether chances and forecasts come true on fleets that depart from the paper, by the shared scripts.

python -m tests.benchmarks.fleets [synthetic] [real] [--units 3000] [--seeds 1 2] [--worlds plain all]

The scripts drive the command line, as a user would. Each line that they print is passed on.
"""

import argparse
import json
import subprocess
import sys
import sysconfig
import tempfile
from collections import defaultdict
from os import environ, times
from pathlib import Path
from statistics import mean

FLEETS = Path(__file__).parents[3] / "shared" / "fleets"
PROGRAM = Path(sysconfig.get_path("scripts")) / "oppmaint-cli"


def lines_of(script, *words):
    """The scripts leave their files behind, so they get a temporary folder of their own."""
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-B", script, *map(str, words)]
        with subprocess.Popen(
            command, env=environ | {"TMPDIR": scratch}, stdout=subprocess.PIPE, text=True
        ) as run:
            for line in run.stdout:
                print(f"  {line}", end="", flush=True)
                yield line
    if run.returncode:
        sys.exit(f"{script.name} failed")


def verdict(is_met):
    return "met" if is_met else "MISSED"


def seconds_to_learn(program, folder):
    """Processor time of the whole command, on the history that the script has stored. It is 0 on Windows."""
    before = times()
    environment = environ | {"OPPMAINT_DATA_DIR": str(Path(folder) / "data")}
    subprocess.run([program, "learn", "UNIT"], env=environment, capture_output=True, check=True)
    return sum(times()[2:4]) - sum(before[2:4])


def synthetic(arguments):
    found = defaultdict(list)
    for seed in arguments.seeds:
        script = arguments.fleets / "synthetic.py"
        for line in lines_of(script, arguments.program, arguments.units, seed, *arguments.worlds):
            world, _, result = line.partition(" ")
            figures = json.loads(result)
            found[world].append(figures | {"seconds": seconds_to_learn(arguments.program, figures["files"])})
    print(
        f"{arguments.units} units, seeds {arguments.seeds}. Points from the best chance that could be stated:"
    )
    print(f"{'world':14}{'only what failed':>18}{'as advised':>12}{'target':>8}{'':8}learn, s")
    for world, results in found.items():
        off = [mean(result[plan]["off"] for result in results) for plan in ("corrective", "recommended")]
        target = 5 if arguments.units < 3000 else 1.5 if world == "plain" else 3
        seconds = mean(result["seconds"] for result in results)
        print(
            f"{world:14}{off[0]:18.1f}{off[1]:12.1f}{target:8} {verdict(max(off) <= target):7}{seconds:8.1f}"
        )


def real(arguments):
    folders = sorted(path.parent for path in arguments.fleets.glob("*/jobs.csv"))
    *_, total = map(json.loads, lines_of(arguments.fleets / "holdout.py", arguments.program, *folders))
    held, error, plain = (
        total["in_range"] / total["cuts"],
        total["log_error"],
        total["log_error_of_period_before"],
    )
    early = total["early_came_over_said"]
    print(f"Ranges that held: {held:.0%} of {total['cuts']}, against at least 80%: {verdict(held >= 0.8)}")
    print(f"Mean error: {error}, against {plain} for as many as last period: {verdict(error <= plain)}")
    print(f"Early returns, came over said: {early}, against 0.67 to 1.33: {verdict(abs(early - 1) <= 1 / 3)}")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", default=["synthetic", "real"])
    parser.add_argument("--units", type=int, default=3000)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--worlds", nargs="+", default=[], help="all of them by default")
    parser.add_argument(
        "--fleets", type=Path, default=FLEETS, help="the folder of the scripts and the real logs"
    )
    parser.add_argument("--program", type=Path, default=PROGRAM, help="the oppmaint-cli to test")
    arguments = parser.parse_args()
    if not arguments.fleets.is_dir():
        sys.exit(f"{arguments.fleets} is missing. Give --fleets.")
    for part in arguments.parts:
        {"synthetic": synthetic, "real": real}[part](arguments)


if __name__ == "__main__":
    main()
