"""MAP-Elites on the sphere, in pyribs. Prints its seconds and its coverage.

The arguments are the deviation along the line to a mate, the number of batches, and a seed.
"""

import sys
import time

import numpy as np
from ribs.archives import GridArchive
from ribs.emitters import GaussianEmitter, IsoLineEmitter
from ribs.schedulers import Scheduler

GENES = 100
BATCH = 540


def main(line_sigma: float, batches: int, seed: int) -> None:
    archive = GridArchive(solution_dim=GENES, dims=(100, 100), ranges=[(-256, 256)] * 2, seed=seed)
    shared = {"x0": np.zeros(GENES), "batch_size": BATCH, "seed": seed}
    emitter = (
        IsoLineEmitter(archive, iso_sigma=0.5, line_sigma=line_sigma, **shared)
        if line_sigma
        else GaussianEmitter(archive, sigma=0.5, **shared)
    )
    scheduler = Scheduler(archive, [emitter])
    began = time.perf_counter()
    for _ in range(batches):
        genes = scheduler.ask()
        fitness = 100 * (1 - np.square(genes - 2.048).sum(axis=1) / (GENES * 7.168**2))
        folded = np.divide(5.12, genes, out=genes.copy(), where=np.abs(genes) > 5.12)
        scheduler.tell(fitness, folded.reshape(BATCH, 2, -1).sum(axis=2))
    print(time.perf_counter() - began, archive.stats.coverage)


main(float(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
