"""Prints each speed target beside the ratio measured in this run. Run it with `run.py bench`."""

import sys
import timeit

import pandas as pd

from pensionrisk import datasets, monte_carlo, valuation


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


def main():
    missed = 0
    for benchmark in [exact_against_simulation]:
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
