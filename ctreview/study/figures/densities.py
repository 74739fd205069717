"""Densities of residence times, for a recording and for the animals of a cohort."""

from itertools import cycle, product

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from ctreview.core.arrays import Ints
from ctreview.study.exhibits import Exhibit, ExhibitTable, Pickers
from ctreview.study.figures import common
from ctreview.study.recording import RecordingStudy
from ctreview.study.residence import BIN_EDGES_S, STATES, density_per_s, residence_counts

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_IN_A_LEGEND = 30  # as many as there are pairs of colour and marker
_LEGEND_CHARACTERS, _KEY_CHARACTERS = (
    120,
    10,
)  # the width of a legend's row, and of an entry without its label


def residence_times(study: RecordingStudy) -> Exhibit:
    series = {"Annotated": residence_counts(study.reference.seizures)}
    for setting, curve in study.main_curves.items():
        if curve.best is not None:
            level = curve.variants[curve.best].describe_level(3)
            label = f"{setting.name}, {common.level_symbol(study)}* {level}"
            series[label] = residence_counts(curve.scores[curve.best].seizures)
    caption = "How long each state lasts, as annotated and as detected at the best threshold."
    return densities(caption + common.narrowest_gap(study), "source", series, ("black", *common.SERIES))


def densities(caption: str, column: str, series: dict[str, Ints], colours: tuple[str, ...]) -> Exhibit:
    """Draw the density of each line's `residence_counts`. `column` says what the keys of `series` are."""
    centres_s, edges_s = np.sqrt(BIN_EDGES_S[:-1] * BIN_EDGES_S[1:]), BIN_EDGES_S.tolist()
    labels = [common.short(label) for label in series] if len(series) <= _MOST_IN_A_LEGEND else []
    columns = _LEGEND_CHARACTERS // (max(map(len, labels), default=0) + _KEY_CHARACTERS)

    def draw(figure: Figure) -> Pickers:
        row = common.panels(figure, 1, len(STATES), sharex=False, sharey=False)[0]
        for state, axes in enumerate(row):
            common.title(axes, state, f"{STATES[state].capitalize()} state")
            axes.set(xlabel="Residence time (s)", ylabel="Probability density (1/s)")
            if not any(counts[state].any() for counts in series.values()):
                common.say_empty(axes, "no intervals")
                continue
            for counts, (marker, colour) in zip(series.values(), cycle(product("os^Dv", colours))):
                density = np.where(counts[state], density_per_s(counts[state]), np.nan)
                axes.loglog(centres_s, density, marker=marker, color=colour, markersize=4)
            for axis, (low, high) in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
                axis.set_view_interval(10 ** np.floor(np.log10(low)), 10 ** np.ceil(np.log10(high)))
                axis.set_major_formatter(FuncFormatter(_power_of_ten))
                axis.set_minor_formatter(NullFormatter())
            axes.grid(color=common.PALE, linewidth=0.6)
        if row[0].lines and labels:
            figure.legend(list(row[0].lines), labels, loc="outside lower center", ncols=columns)
        return {}

    numbers = [
        (label, state, edges_s[i], edges_s[i + 1], int(counts[i]), float(density_per_s(counts)[i]))
        for label, both in series.items()
        for state, counts in zip(STATES, both, strict=True)
        for i in np.flatnonzero(counts)
    ]
    return Exhibit(
        f"{caption} There are five logarithmic bins a decade; empty ones are left out.",
        ExhibitTable((column, "state", "from_s", "to_s", "intervals", "density_per_s"), numbers),
        draw,
        (9, 4.2 + 0.2 * (len(labels) // columns)),
    )


def _power_of_ten(value: float, _: int) -> str:
    exponent = round(np.log10(value))
    return f"{value:g}" if abs(exponent) <= 3 else "10" + str(exponent).translate(_SUPERSCRIPTS)
