"""Prints the table of docs/performance.md: python -m tests.benchmarks [GROUP ...]"""

import importlib
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.work import Row

GROUPS = ("detection", "window", "reviewing", "reading", "studies")


def main(groups):
    if unknown := set(groups) - set(GROUPS):
        sys.exit(f"There is no group {unknown.pop()}. Choose from {', '.join(GROUPS)}.")
    print("| Ratio | Measured | Target | Goal | Behind it |\n| --- | --- | --- | --- | --- |")
    for group in groups or GROUPS:
        with tempfile.TemporaryDirectory() as folder:
            rows = [
                Row(*row)
                for row in importlib.import_module(f"tests.benchmarks.{group}").measure(Path(folder))
            ]
        for what, ratio, target, goal, behind in rows:
            measured = f"{ratio:.3g}" + (" **missed**" if target and ratio > target else "")
            limits = " | ".join("" if limit is None else f"{limit:g}" for limit in (target, goal))
            print(f"| {what} | {measured} | {limits} | {behind} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
