"""Prints the tables of the docs: python -m tests.benchmarks [GROUP ...]"""

import importlib
import sys
import tempfile
from pathlib import Path

GROUPS = (
    "detection",
    "noise",
    "window",
    "montage",
    "reviewing",
    "reading",
    "studies",
    "timelines",
    "gaps",
    "week",
    "results",
    "projects",
    "project_window",
    "video",
    "commands",
    "first_launch",
)
# Each of these gives a table of its own, and runs only if named.
ACCURACY = ("validation", "drug", "mice", "animals", "sensitivity")


def main(groups):
    if not set(groups) <= {*GROUPS, *ACCURACY}:
        sys.exit(f"Name any of {', '.join(GROUPS + ACCURACY)}, or none for all the timings.")
    for group in groups or GROUPS:
        module = importlib.import_module(f"tests.benchmarks.{group}")
        with tempfile.TemporaryDirectory() as folder:
            header, *rows = module.table() if group in ACCURACY else ratios(module.measure(Path(folder)))
        print(f"\n## {group.capitalize()}\n")
        for cells in (header, ["---"] * len(header), *rows):
            print(f"| {' | '.join(cells)} |", flush=True)


def ratios(rows):
    yield "Ratio", "Measured", "Target", "Goal", "Behind it"
    for what, ratio, target, goal, behind in rows:
        measured = f"{ratio:.3g}" + (" **missed**" if target and ratio > target else "")
        yield what, measured, *("" if limit is None else f"{limit:g}" for limit in (target, goal)), behind


if __name__ == "__main__":
    main(sys.argv[1:])
