"""Heat maps over the overlaps, over the durations, and of the onset errors."""

from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator

from ctreview.core.arrays import Floats
from ctreview.detection.interface import StudySetting
from ctreview.study.exhibits import Choice, Exhibit, ExhibitTable, Pickers
from ctreview.study.figures import common
from ctreview.study.overlap import RHOS
from ctreview.study.recording import RecordingStudy, optimum_of

_NEAR_MAXIMUM = 1e-5  # the paper marks every AUC within 0.001% of the largest
_ERROR_EDGES_S = np.arange(-20, 21) / 4
_DURATION_MAPS = (  # the field, its title, the colour bar's label and its colours
    ("auc", "AUC", "AUC", "viridis"),
    ("dfi", "DFI at α*", "Distance from the ideal", "viridis_r"),
    ("d_i", "Seizure time at α*", "(detected − annotated) / annotated", "RdBu_r"),
    ("d_n", "Number of seizures at α*", "(detected − annotated) / annotated", "RdBu_r"),
)


def overlap_maps(study: RecordingStudy) -> Exhibit:
    grids, rhos = study.overlaps, RHOS.tolist()
    rows = len({setting.name for setting in grids})
    half = rhos[1] / 2

    def pick(setting: StudySetting, x: float, y: float) -> Choice | None:
        rho_s, rho_ns = (rhos[np.abs(RHOS - value).argmin()] for value in (x, y))
        rules = replace(study.rules, rho_s=rho_s, rho_ns=rho_ns)
        best = optimum_of(study.curve(setting, rules))
        if best is None:
            return None
        return Choice(best.parameters, rules, f"AUC {best.auc:.3f} at rho_s {rho_s:g}, rho_ns {rho_ns:g}")

    def draw(figure: Figure) -> Pickers:
        grid = common.panels(figure, rows, len(grids) // rows)
        every = np.array(list(grids.values()))
        norm = _range_of(
            every, lowest_percentile=3
        )  # the AUC collapses at a rho of 1, which would flatten the rest
        for position, (axes, (setting, aucs)) in enumerate(zip(grid.flat, grids.items(), strict=True)):
            image = _show(axes, aucs, (-half, 1 + half, -half, 1 + half), "viridis", norm)
            common.title(axes, position, common.setting_text(study, setting), small=True)
            if np.isnan(aucs).all():
                common.say_empty(axes, "no AUC")
            else:
                _mark_maximum(axes, aucs, half)
        common.label_rate_axes(grid, "ρₛ", "ρₙₛ", steps=2 if rows > 1 else 4)
        extend = "min" if (every < norm.vmin).any() else "neither"
        figure.colorbar(image, ax=grid, label="AUC", aspect=35, pad=0.015, extend=extend)
        return {axes: partial(pick, setting) for axes, setting in zip(grid.flat, grids, strict=True)}

    numbers = [
        (setting.name, setting.gap, *pair, None if np.isnan(auc) else auc)
        for setting, aucs in grids.items()
        for pair, auc in zip(product(rhos, rhos), aucs.ravel().tolist(), strict=True)
    ]
    return Exhibit(
        "The AUC when a detection must cover more than ρₛ of an annotated seizure, and more than ρₙₛ of a "
        "non-seizure interval must lie in an annotated one. The largest AUC of each map is outlined in red.",
        ExhibitTable(("setting", common.gap_column(study), "rho_s", "rho_ns", "auc"), numbers),
        draw,
        (11, 5.9) if rows > 1 else (5.2, 4.5),
    )


def duration_maps(study: RecordingStudy) -> Exhibit:
    optima, fields = study.durations, [field for field, *_ in _DURATION_MAPS]
    numbers = [
        (*taus, best.parameters.level if best else None, *(getattr(best, field, None) for field in fields))
        for taus, best in optima.items()
    ]
    taus_s, taus_ns = (sorted(set(axis)) for axis in zip(*study.durations, strict=True))
    grids = np.array(numbers, dtype=float)[:, 3:].reshape(len(taus_s), len(taus_ns), -1).T
    extent = (taus_ns[0] - 0.5, taus_ns[-1] + 0.5, taus_s[0] - 0.5, taus_s[-1] + 0.5)

    def pick(x: float, y: float) -> Choice | None:
        best = optima.get((round(y), round(x)))
        return (
            Choice(best.parameters, study.rules, f"AUC {best.auc:.3f}, DFI {best.dfi:.3f}") if best else None
        )

    def draw(figure: Figure) -> Pickers:
        grid = common.panels(figure, 2, 2)
        for position, (axes, values) in enumerate(zip(grid.flat, grids, strict=True)):
            _, name, label, colours = _DURATION_MAPS[position]
            norm = _range_of(values)
            if colours == "RdBu_r":
                norm = CenteredNorm(halfrange=float(np.abs(np.nan_to_num(values)).max()) or 1)
            bar = figure.colorbar(_show(axes, values, extent, colours, norm), ax=axes, pad=0.02)
            bar.set_label(label, size=8)
            common.title(axes, position, name)
            axes.set(xticks=taus_ns[::2], yticks=taus_s, xlabel="τₙₛ (s)", ylabel="τₛ (s)")
            axes.label_outer()
            if np.isnan(values).all():
                common.say_empty(axes, "no AUC")
        return dict.fromkeys(grid.flat, pick)

    return Exhibit(
        "How long large (τₛ) and small (τₙₛ) fluctuations must last, with a window of 1 s. A high AUC can "
        "come from fusing seizures, which (c) and (d), the paper's D_I and D_N, reveal. In grey cells no "
        "threshold counts." + common.narrowest_gap(study),
        ExhibitTable(("tau_s", "tau_ns", "best_alpha_mv", *fields), numbers),
        draw,
        (10, 5.6),
    )


def timing_maps(study: RecordingStudy) -> Exhibit:
    curves, edges_s = study.main_curves, _ERROR_EDGES_S.tolist()
    counts = {
        setting: np.array([np.histogram(score.onset_errors_s, edges_s)[0] for score in curve.scores])
        for setting, curve in curves.items()
    }

    def draw(figure: Figure) -> Pickers:
        row = common.panels(figure, 1, len(curves))[0]
        norm = PowerNorm(0.5, 0, max(1, *(each.max() for each in counts.values())))
        for position, (axes, (setting, curve)) in enumerate(zip(row, curves.items(), strict=True)):
            edges = common.level_edges(curve)
            image = _show(
                axes, counts[setting], (edges[0], edges[-1], edges_s[0], edges_s[-1]), "Blues", norm
            )
            common.title(axes, position, setting.name)
            axes.set_xlabel(common.level_label(study))
            if curve.alpha_star is not None:
                label = f"{common.level_symbol(study)}*, the best threshold"
                axes.axvline(curve.alpha_star, color=common.GREEN, label=label)
        row[0].set_ylabel("Onset error (s); negative is early")
        figure.colorbar(image, ax=row, label="True positives", ticks=MaxNLocator(6, integer=True), pad=0.015)
        common.legend_below(figure, *row)
        return {axes: common.level_picker(curve) for axes, curve in zip(row, curves.values(), strict=True)}

    numbers = [
        (setting.name, variant.level, edges_s[i], edges_s[i + 1], count)
        for setting, curve in curves.items()
        for variant, column in zip(curve.variants, counts[setting].tolist(), strict=True)
        for i, count in enumerate(column)
    ]
    return Exhibit(
        "The detected onset less the annotated one, for each true positive, in bins of 0.25 s. Errors beyond "
        "5 s are not shown. The colour follows the square root of the count." + common.narrowest_gap(study),
        ExhibitTable(("setting", common.level_column(study), "error_from_s", "error_to_s", "tp"), numbers),
        draw,
        (10 if len(curves) > 1 else 5.2, 4.2),
    )


def _show(
    axes: Axes, values: Floats, extent: tuple[float, float, float, float], colours: str, norm: Normalize
) -> AxesImage:
    """Draw a heat map of `values`, which is indexed by x, then y."""
    axes.spines[:].set_visible(True)
    cmap = colormaps[colours].with_extremes(bad="0.8")
    return axes.imshow(
        values.T, cmap, norm, aspect="auto", interpolation="nearest", origin="lower", extent=extent
    )


def _range_of(values: Floats, lowest_percentile: float = 0) -> Normalize:
    defined = values[~np.isnan(values)]
    low, high = np.percentile(defined, (lowest_percentile, 100)) if len(defined) else (0, 1)
    return Normalize(low, high) if high > low else Normalize(0, max(1, high))


def _mark_maximum(axes: Axes, aucs: Floats, half: float) -> None:
    """Outline the largest cells of an overlap map, and give their value where it does not hide them."""
    marked = aucs >= aucs.max() - _NEAR_MAXIMUM
    high = marked[len(RHOS) // 3 :, 3 * len(RHOS) // 4 :].any()
    common.note(
        axes,
        0.93,
        0.05 if high else 0.93,
        f"max {aucs.max():.3f}",
        ha="right",
        va="bottom" if high else "top",
        size=7.5,
    )
    padded = np.pad(marked, 1)
    upright = [[(i, j), (i, j + 1), (np.nan,) * 2] for i, j in np.argwhere(np.diff(padded, axis=0)[:, 1:-1])]
    level = [[(i, j), (i + 1, j), (np.nan,) * 2] for i, j in np.argwhere(np.diff(padded, axis=1)[1:-1])]
    x, y = (2 * np.reshape(upright + level, (-1, 2)).T - 1) * half
    axes.plot(x, y, color="#e00000", clip_on=False, zorder=3, scalex=False, scaley=False)
