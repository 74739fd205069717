import json
from pathlib import Path

FOLDER = Path(__file__).parent


def vectors(name):
    return [json.loads(line) for line in (FOLDER / f"{name}.jsonl").read_text().splitlines()]
