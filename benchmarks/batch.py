"""100,000 adiabatic rows from CSV to CSV, against the time pandas takes just to read and write the result."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np
import pandas as pd

from refnb.capillary import compiler
from refnb.commands import batch as batch_command

ROWS = 100_000
TARGET = 3.0


def tubes(count: int) -> pd.DataFrame:
    """Four refrigerants in no order, with a quarter of the rows to size."""
    random = np.random.default_rng(0)
    diameter = random.uniform(0.6, 1.6, count).round(2)
    sized = random.random(count) < 0.25
    return pd.DataFrame(
        {
            "name": [f"Tube {number}" for number in range(count)],
            "refrigerant": random.choice(["R134a", "R290", "R600a", "R410A"], count),
            "diameter [mm]": diameter,
            "length [m]": np.where(sized, np.nan, random.uniform(1, 5, count).round(2)),
            "mass_flow [kg/h]": np.where(
                sized, (random.uniform(4, 8, count) * diameter**2.6).round(2), np.nan
            ),
            "t_cond [°C]": random.uniform(35, 55, count).round(1),
            "t_evap [°C]": random.uniform(-30, 5, count).round(1),
            "subcooling [K]": random.uniform(0, 10, count).round(1),
        }
    )


def seconds(work: Callable[[], object]) -> float:
    start = perf_counter()
    work()
    return perf_counter() - start


def main() -> int:
    compiler.compile_now()
    parser = argparse.ArgumentParser()
    batch_command.add_arguments(parser)
    with TemporaryDirectory() as folder:
        source, result, copy = (Path(folder, name) for name in ("in.csv", "out.csv", "copy.csv"))
        arguments = parser.parse_args([str(source), "-o", str(result), "--method", "fast"])

        def batch() -> None:
            if batch_command.run(arguments) != 0:
                sys.exit("Some rows were not solved.")

        tubes(100).to_csv(source, index=False)
        batch()  # start-up: imports, property tables and compiled kernels
        tubes(ROWS).to_csv(source, index=False)
        rounds = [
            (seconds(batch), seconds(lambda: pd.read_csv(result, low_memory=False).to_csv(copy, index=False)))
            for _ in range(3)
        ]
    ours, theirs = np.min(rounds, axis=0)
    print(f"batch of {ROWS:,} rows: {ours:.2f} s; pandas reading and writing the result: {theirs:.2f} s")
    print(f"ratio {ours / theirs:.2f}, target at most {TARGET:g}")
    return int(ours > TARGET * theirs)


if __name__ == "__main__":
    sys.exit(main())
