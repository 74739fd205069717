"""From the cells of a text file or a sheet to a table with a header."""

import re
from dataclasses import replace

from ctreview.formats.annotations.cells import is_missing
from ctreview.formats.annotations.epochs import bare_labels, epochs_beside_measures, head_numbered_epochs
from ctreview.formats.annotations.header import SAMPLE_ROWS, find_header, is_header
from ctreview.formats.annotations.programs import (
    visbrain_table,
    with_known_roles,
    without_audacity_frequencies,
)
from ctreview.formats.annotations.table import Table, TableRow

_SAYS_NONE = re.compile(r"none|no (seizures?|swds?|events?|annotations?)( \w+)?\.?", re.IGNORECASE)


def shape_table(table: Table) -> Table:
    if len(table.rows) <= SAMPLE_ROWS and _lists_nothing(table.rows):
        return replace(table, rows=[], lists_nothing=True)
    table.rows = without_audacity_frequencies(table.rows)
    if known := visbrain_table(table) or bare_labels(table):
        return known
    whole = replace(table)
    table = find_header(table)
    if table.header and all(map(_says_none, table.rows)):
        table.rows = []
    return epochs_beside_measures(whole, table) or with_known_roles(head_numbered_epochs(table))


def _lists_nothing(rows: list[TableRow]) -> bool:
    """Return whether the rows are only comments, or say "no seizures". A header is no comment."""
    is_blank = all(row.is_blank for row in rows)
    has_rows = not all(row.text(0).lstrip().startswith("#") or _says_none(row) for row in rows)
    return not (is_blank or has_rows or any(map(is_header, rows)))


def _says_none(row: TableRow) -> bool:
    text = " ".join(row.text(i).strip() for i in range(len(row.cells)) if not is_missing(row.at(i)))
    return not text or bool(_SAYS_NONE.fullmatch(text))
