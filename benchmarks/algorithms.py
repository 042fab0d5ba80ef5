"""The four algorithms on one to five objectives: the ground for the default.

A figure is the median, over three seeds of 10,000 designs, of a run's share of the hypervolume that all twelve runs
reach together. With one objective it is 1 less the relative gap to the best value found.
"""

from multiprocessing import Pool

import numpy as np

from benchmarks.searching import hypervolume_shares, our_front, variant
from optimize.search.islands import ALGORITHMS

SEEDS = range(1, 4)
OBJECTIVES = {
    "bulk-carrier": {"transport_cost": "min", "lightship": "min", "annual_cargo": "max", "power": "min", "gm": "max"},
    "harbour-tug": {
        "build_cost": "min",
        "roll_rms": "min",
        "bollard_pull": "max",
        "fuel_per_mile": "min",
        "max_speed": "max",
    },
}


def front(name, count, algorithm, seed):
    objectives = dict(list(OBJECTIVES[name].items())[:count])
    return our_front(variant(name, objectives, algorithm=algorithm, seed=seed, evaluations=10_000, islands=1))


if __name__ == "__main__":
    print(f"| Study | Objectives | {' | '.join(ALGORITHMS)} |")
    with Pool(2) as pool:
        for name in OBJECTIVES:
            for count in range(1, 6):
                fronts = pool.starmap(
                    front, [(name, count, algorithm, seed) for algorithm in ALGORITHMS for seed in SEEDS], 1
                )
                medians = np.median(np.reshape(hypervolume_shares(fronts), (len(ALGORITHMS), -1)), axis=1)
                print(f"| {name} | {count} | {' | '.join(f'{share:.3f}' for share in medians)} |", flush=True)
