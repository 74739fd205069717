"""The table of agreement, as the command and the window show it."""

from collections.abc import Callable

from ctreview.core.timetext import format_duration
from ctreview.scoring.agreement import Agreement

AGREEMENT_NOTE = (
    "Each pair is compared over the time that both have scored. κ is Cohen's, over time. F1 counts events "
    "that overlap. Onsets and offsets are the median distance between the two, in events that they share. "
    "Where both kept an edge that the program or the list proposed, that distance is zero."
)


def agreement_figure(value: float | None) -> str:
    """Return a kappa or an F1 in three decimals. Only perfect agreement is shown as 1."""
    if value is None:
        return "–"
    return ">0.999" if 0.9995 <= value < 1 else f"{value:.3f}"


def _distance(pair: Agreement, edge: int) -> str:
    return f"{pair.edge_distances_s[edge]:.2f} s" if pair.edge_distances_s else "–"


AGREEMENT_COLUMNS: dict[str, Callable[[Agreement], str]] = {
    "Scorer": lambda pair: pair.first,
    "Against": lambda pair: pair.second,
    "Both scored": lambda pair: format_duration(pair.scored_s),
    "Cohen's κ": lambda pair: agreement_figure(pair.kappa),
    "Event F1": lambda pair: agreement_figure(pair.event_f1),
    "Onsets": lambda pair: _distance(pair, 0),
    "Offsets": lambda pair: _distance(pair, 1),
}
