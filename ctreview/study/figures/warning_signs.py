"""The figure of variance and autocorrelation before onsets, and the table of how well they tell."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ctreview.core.words import counted
from ctreview.detection.indicators import AUTOCORRELATION_LAG_S, WINDOW_S
from ctreview.study.exhibits import Cell, Exhibit, ExhibitTable, Pickers
from ctreview.study.figures import common
from ctreview.study.recording import RecordingStudy
from ctreview.study.warning_signs import COMPARED_S, FAR_S, FEWEST_PAIRS, LEAD_S, MARGIN_S, TIMES_S, Sign

_QUARTILES = (25, 50, 75)
_LABELS = ("Variance (mV²)", f"Autocorrelation at {AUTOCORRELATION_LAG_S * 1000:g} ms")
_COLOURS = {"before an onset": common.VERMILION, "far from any seizure": common.BLUE}


def warning_signs(study: RecordingStudy) -> Exhibit:
    signs, pairs = _signs(study), len(study.warning_signs.matched)
    quartiles = {
        (name, where): np.percentile(values, _QUARTILES, axis=0)
        for name, sign in signs.items()
        for where, values in zip(_COLOURS, (sign.before_onsets, sign.matched), strict=True)
        if pairs
    }

    def draw(figure: Figure) -> Pickers:
        row = common.panels(figure, 1, len(signs), sharey=False)[0]
        for position, (axes, (name, sign)) in enumerate(zip(row, signs.items(), strict=True)):
            common.title(axes, position, f"{name.capitalize()}: {_verdict(sign)}\n{_aucs(sign)}")
            axes.set(xlabel="Time from the onset (s)", ylabel=_LABELS[position], xlim=(-LEAD_S - MARGIN_S, 0))
            for where, colour in _COLOURS.items() if pairs else ():
                low, median, high = quartiles[name, where]
                axes.fill_between(TIMES_S, low, high, color=colour, alpha=0.18, linewidth=0)
                axes.plot(TIMES_S, median, color=colour, marker="o", label=where)
            if not pairs:
                common.say_empty(axes, "no onset has a clear stretch before it, and a match")
        common.legend_below(figure, *row)
        return {}

    rows = [
        (name, where, time_s, pairs, *values)
        for (name, where), each in quartiles.items()
        for time_s, values in zip(TIMES_S.tolist(), each.T.tolist(), strict=True)
    ]
    return Exhibit(
        f"Medians and quartiles of {WINDOW_S} s windows before {counted(pairs, 'onset')}, each matched "
        f"with a nearby stretch over {FAR_S} s from any seizure. No window comes within {MARGIN_S:g} s of an "
        "onset; one that was marked later than that can feign a rise. An AUC of 0.5 is chance, and 1 is "
        "perfect separation.",
        ExhibitTable(
            ("indicator", "stretch", "time_s", "stretches", "lower_quartile", "median", "upper_quartile"),
            rows,
        ),
        draw,
    )


def separation_table(study: RecordingStudy) -> Exhibit:
    pairs = len(study.warning_signs.matched)
    rows: list[Sequence[Cell]] = [
        (name, compared, pairs, *(each or [None] * 3), _verdict(sign))
        for name, sign in _signs(study).items()
        for compared, each in (("level", sign.level), ("rise", sign.rise))
    ]
    return Exhibit(
        "How well each indicator tells a stretch before an onset from a matched one: the AUC, with its 99% "
        f"interval. The level is that of the last {COMPARED_S} s; the rise is from the first {COMPARED_S} s "
        "to the last.",
        ExhibitTable(("indicator", "compared", "pairs", "auc", "low_99", "high_99", "finding"), rows),
    )


def _signs(study: RecordingStudy) -> dict[str, Sign]:
    return {"variance": study.warning_signs.variance, "autocorrelation": study.warning_signs.autocorrelation}


def _verdict(sign: Sign) -> str:
    if sign.level is None or sign.rise is None:
        return f"fewer than {FEWEST_PAIRS} pairs, too few to tell"
    if sign.rise.is_higher:
        return "rises before onsets"
    return "is higher before onsets, but no rise is found" if sign.level.is_higher else "no rise is found"


def _aucs(sign: Sign) -> str:
    return "; ".join(
        f"AUC of the {name} {each.auc:.2f} ({each.low:.2f}–{each.high:.2f})"
        for name, each in (("level", sign.level), ("rise", sign.rise))
        if each
    )
