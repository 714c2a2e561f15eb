"""How τ-EO scales with size, hubs and workers, and how soon it starts. It needs Linux.

python benchmarks/scaling.py
"""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from statistics import median

import numpy as np

import eolib
from eolib import studies

RANKINGS = ("heap", "exact")
TURNS = 9


def working_bytes(graph: eolib.Graph, ranking: str) -> int:
    """The peak that a run allocates, in NumPy and in numba, beyond the graph itself."""
    _ = graph.adjacency
    tracemalloc.start()
    eolib.tau_eo(graph, sweeps=100 / graph.n, ranking=ranking, seed=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def seconds_for_updates(graph: eolib.Graph, ranking: str) -> float:
    began = time.process_time()
    eolib.tau_eo(graph, sweeps=2e6 / graph.n, ranking=ranking, seed=0)
    return time.process_time() - began


def study_seconds(jobs: int) -> tuple[float, float]:
    """The wall time and the CPU time of a study."""
    with tempfile.TemporaryDirectory() as os.environ["EOLIB_CACHE"]:
        began, cpu_before = time.perf_counter(), time.process_time()
        studies.run(studies.Study("trivalent", [2046], np.linspace(1.2, 1.55, 8), 512, 4, seed=1), jobs=jobs)
        return time.perf_counter() - began, time.process_time() - cpu_before


def fresh_process(code: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of a new Python that runs `code`."""
    report = "print(next(line for line in open('/proc/self/status') if 'VmHWM' in line))"
    began = time.perf_counter()
    output = subprocess.check_output([sys.executable, "-c", f"import eolib; {code}; {report}"], text=True)
    return time.perf_counter() - began, int(output.split()[1]) / 1000


def main() -> None:
    small, large = (eolib.trivalent_graph(n, seed=0) for n in (10**4, 10**5))
    hub = eolib.Graph.from_edges([(0, leaf) for leaf in range(1, 10**5 + 1)])
    for ranking in RANKINGS:
        eolib.tau_eo(small, sweeps=1, ranking=ranking)
        memory = working_bytes(large, ranking) / working_bytes(small, ranking)
        slowing = median(
            seconds_for_updates(large, ranking) / seconds_for_updates(small, ranking) for _ in range(TURNS)
        )
        print(f"{ranking}, N from 10⁴ to 10⁵: {memory:.1f}× the memory, {slowing:.2f}× the time per update")
        print(f"{ranking}, a hub of degree 10⁵: {working_bytes(hub, ranking) / 10**5:.0f} bytes per edge")
        run = f"eolib.tau_eo(eolib.trivalent_graph({{}}, seed=0), sweeps=1, ranking='{ranking}')"
        print(f"{ranking}, N = 10⁶: {fresh_process(run.format(10**6))[1]:.0f} MB for the whole process")
        start = median(fresh_process(run.format(100))[0] for _ in range(TURNS))
        print(f"{ranking}, import and a small run: {start:.2f} s")
    turns = [(study_seconds(1)[0], *study_seconds(2)) for _ in range(TURNS)]
    gain, busy = np.median([(alone / wall, cpu / wall) for alone, wall, cpu in turns], axis=0)
    print(f"two workers over one: {gain:.2f}×, with {busy:.2f} cores busy")


if __name__ == "__main__":
    main()
