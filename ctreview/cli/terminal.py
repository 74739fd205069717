"""A command's table: printed, or written to the file that was named."""

import io
from collections.abc import Sequence
from pathlib import Path

from ctreview.core.files import write_csv, write_rows
from ctreview.core.words import counted
from ctreview.sources.guard import OutputKind, writing


def print_or_write(
    output: Path | None, kind: OutputKind, header: Sequence[str], rows: Sequence[Sequence[object]], noun: str
) -> str:
    """Write the CSV if a path is given, and return the text to print: the CSV, or where it went."""
    if output:
        with writing(output, kind) as draft:
            write_csv(draft, header, rows)
        return f"Wrote {counted(len(rows), noun)} to {output}."
    text = io.StringIO(newline=None)
    write_rows(text, header, rows)
    return text.getvalue().rstrip("\n")


def as_table(rows: Sequence[Sequence[str]]) -> str:
    """Return rows of text in aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
