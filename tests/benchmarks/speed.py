"""Prints each speed target beside the ratio measured in this run. Run it with `run.py bench`."""

import sys
import timeit

import numpy as np
import pandas as pd

from pensionrisk import datasets, guarantee, monte_carlo, valuation


def seconds(work, repeat=5):
    return min(timeit.repeat(work, number=1, repeat=repeat))


def exact_against_simulation():
    alcoa = pd.read_csv(datasets.path("inputs/alcoa.csv"))
    pilot = monte_carlo.value(alcoa, paths=100_000)
    worst_error = (pilot.value_error / pilot.present_value).max()
    paths = round(100_000 * (worst_error / 0.001) ** 2)
    simulated = seconds(lambda: monte_carlo.value(alcoa, paths=paths), repeat=1)
    exact = seconds(lambda: valuation.value(alcoa), repeat=50)
    yield f"Table A1: {paths:,} paths (0.1% error) / exact", simulated / exact, ">=", 1000


def population_against_random_numbers():
    rng = np.random.default_rng(0)
    cushions = guarantee.cushion(np.where(rng.random(1179) < 0.3, 0.2, 0.024), 10)
    sponsors = pd.DataFrame({"liability": 1.0, "funded_ratio": 0.8, "cushion": cushions})
    run = seconds(lambda: guarantee.simulate(sponsors, 20, paths=2000))
    block = np.empty((20, 1180))  # reused, so that drawing is all that is timed
    draw = seconds(lambda: [rng.standard_normal(out=block) for _ in range(2000)])
    yield "1,179 sponsors, 20 years: simulation / drawing its normals", run / draw, "<=", 3


def main():
    missed = 0
    for benchmark in [exact_against_simulation, population_against_random_numbers]:
        for name, measured, sense, target in benchmark():
            met = measured >= target if sense == ">=" else measured <= target
            missed += not met
            verdict = "met" if met else "MISSED"
            print(
                f"{name:<62}{measured:>10,.2f}   target {sense} {target:<6,}{verdict}", flush=True
            )
    return missed


if __name__ == "__main__":
    sys.exit(main())
