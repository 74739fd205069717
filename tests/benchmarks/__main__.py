"""Prints the tables of docs/performance.md: python -m tests.benchmarks [GROUP ...]"""

import importlib
import sys
import tempfile
from pathlib import Path

GROUPS = ("detection", "window", "reviewing", "reading", "studies")


def main(groups):
    if not set(groups) <= set(GROUPS):
        sys.exit(f"Name any of these groups, or none for all: {', '.join(GROUPS)}.")
    for group in groups or GROUPS:
        with tempfile.TemporaryDirectory() as folder:
            rows = importlib.import_module(f"tests.benchmarks.{group}").measure(Path(folder))
        print(f"\n## {group.capitalize()}\n")
        print("| Ratio | Measured | Target | Goal | Behind it |\n| --- | --- | --- | --- | --- |")
        for what, ratio, target, goal, behind in rows:
            measured = f"{ratio:.3g}" + (" **missed**" if target and ratio > target else "")
            limits = " | ".join("" if limit is None else f"{limit:g}" for limit in (target, goal))
            print(f"| {what} | {measured} | {limits} | {behind} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
