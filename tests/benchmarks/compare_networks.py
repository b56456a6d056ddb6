"""Compare water networks with EPANET 2.2: heads at the first instant, or tank levels over time.

    python tests/benchmarks/compare_networks.py                 WNTR's networks
    python tests/benchmarks/compare_networks.py FILE ...        others
    python tests/benchmarks/compare_networks.py --random 100    seeded random ones

Add `--hours 24` for tank levels. Each network runs in a process of its own, since some files crash
EPANET, and so that the times are those of a first solve.
"""

import argparse
import logging
import multiprocessing
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

from epanet import LIBRARY, epanet, head_errors, level_errors, random_network, stagnant

from eqsys import EqsysError
from eqsys.components import read_network

UNBALANCED = 1


def compare(path, hours):
    """The verdict, and a line on it."""
    try:
        run = epanet(path, hours, 60 if hours else None)
        if UNBALANCED in run.codes:  # it may converge less tightly
            run = epanet(path, hours, 60 if hours else None, accuracy=0.001)
    except Exception:
        run = None
    began = time.perf_counter()
    try:
        m = read_network(path, hours)
        result = m.solve()
    except EqsysError as error:
        codes = f"EPANET warns {sorted(run.codes)}; " if run else ""
        return "refused" if run else "refused by both", codes + " ".join(str(error).split())[:160]
    first, began = time.perf_counter() - began, time.perf_counter()
    m.solve()
    times = f"{first:.2f} s, again {time.perf_counter() - began:.3f} s"
    if run is None or UNBALANCED in run.codes:
        return "EPANET fails", times
    errors = level_errors(m, result, run).max() if hours else head_errors(m, result, run)
    worst = errors.max() if len(errors) else 0
    line = f"{worst:.4f} m; {len(m.links)} links; {times}; EPANET {run.seconds:.4f} s"
    if worst <= (0.1 if hours else 0.05):
        return "agrees", line
    if not hours and errors.drop(stagnant(m, result, path)).max() <= 0.05:
        return "agrees, but for a branch that is shut off", line
    doubts = [text for text in result.warnings if "no flow" not in text]
    verdict = "differs, and warns" if doubts else "differs"
    return verdict, f"{line}; at {errors.idxmax()}; EPANET warns {sorted(run.codes)}; {doubts[:1]}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--random", type=int, default=0)
    parser.add_argument("--hours", type=int, default=0)
    options = parser.parse_args()
    logging.disable()
    verdicts = Counter()
    with tempfile.TemporaryDirectory() as folder:
        files = options.files
        for seed in range(options.random):
            files.append(Path(folder, f"random_{seed}.inp"))
            files[-1].write_text(random_network(seed, options.hours))
        for path in files or sorted(LIBRARY.parents[1].rglob("*.inp")):
            try:
                with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
                    verdict, line = pool.submit(compare, path, options.hours).result()
            except BrokenProcessPool:
                verdict, line = "EPANET fails", "it crashes"
            verdicts[verdict] += 1
            print(f"{path.name}: {verdict}: {line}", flush=True)
    print(dict(verdicts))


if __name__ == "__main__":
    main()
