"""Fitting all five families, ours beside surpyval's. Needs the benchmark extra.

python -m tests.benchmarks.fitting [FOLDER_OF_LIFE_DATA]
"""

import sys
import time
import warnings
from pathlib import Path

import numpy as np
import surpyval

from oppmaint_core.analysis.fitting.life_data.ranking import rank_families
from oppmaint_core.formats.tables.life_data import read_life_file
from oppmaint_core.model.lifetimes.life_data import LifeData

THEIRS = {
    "exponential": surpyval.Exponential,
    "weibull": surpyval.Weibull,
    "lognormal": surpyval.LogNormal,
    "gamma": surpyval.Gamma,
    "loglogistic": surpyval.LogLogistic,
}
PUBLIC_SETS = Path(__file__).parents[3] / "shared" / "life"
ROWS = 100_000


def ours(time, failed, entry):
    return {fit.family: fit.loglik for fit in rank_families(LifeData.of(time, failed, entry)).fits}


def theirs(time, failed, entry):
    logliks = {}
    for family, fitter in THEIRS.items():
        late = {"tl": entry} if entry.any() else {}
        try:
            logliks[family] = -fitter.fit(x=time, c=(~failed).astype(int), **late).neg_ll()
        except Exception as error:
            print(f"  surpyval's {family} raised {type(error).__name__}")
    return logliks


def cpu_seconds(fit, data, repeats):
    """The best of `repeats`, and the log-likelihoods."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        logliks = fit(data.time, data.failed, data.entry)
        times.append(time.process_time() - start)
    return min(times), logliks


def synthetic(late_share):
    """Weibull lives, about half of them censored, with no two ages alike."""
    random = np.random.default_rng(1)
    life = 3000 * random.weibull(2.2, 2 * ROWS)
    entry = random.uniform(0, 2000, 2 * ROWS) * (random.random(2 * ROWS) < late_share)
    seen = np.flatnonzero(life > entry)[:ROWS]
    life, entry = life[seen], entry[seen]
    limit = entry + random.uniform(1, 5000, ROWS)
    return LifeData.of(np.minimum(life, limit), life <= limit, entry)


def compare(name, data, target, repeats):
    (our_time, our_fits), (their_time, their_fits) = (cpu_seconds(f, data, repeats) for f in (ours, theirs))
    leads = [our_fits[family] - loglik for family, loglik in their_fits.items()]
    ratio = their_time / our_time
    print(
        f"{name:24} {len(data.time):7} {our_time * 1000:9.1f} {their_time * 1000:12.1f} {ratio:7.1f} "
        f"{target:7} {'met' if ratio >= target else 'MISSED':6} {min(leads):+.1e} to {max(leads):+.1e}",
        flush=True,
    )


def main():
    warnings.simplefilter("ignore")
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else PUBLIC_SETS
    print(f"CPU time for five families; surpyval {surpyval.__version__}. Reading the file is left out.")
    print(f"{'set':24} {'rows':>7} {'ours, ms':>9} {'surpyval, ms':>12} {'ratio':>7} {'target':>7}", end="")
    print("        our log-likelihood less theirs")
    if not (files := sorted(folder.glob("*.csv"))):
        print(f"No life data in {folder}: only the synthetic sets are run.")
    for file in files:
        compare(file.stem, read_life_file(file).data, target=3, repeats=3)
    compare("synthetic, censored", synthetic(late_share=0), target=1, repeats=1)
    compare("synthetic, 30 % late", synthetic(late_share=0.3), target=1, repeats=1)


if __name__ == "__main__":
    main()
