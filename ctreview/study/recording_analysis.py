"""The pages and the findings of one recording's study."""

from collections.abc import Callable
from functools import partial

from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.detection.detectors import detect
from ctreview.review.audit.scores import AGAINST_ITSELF
from ctreview.study.exhibits import Analysis, Exhibit, Page
from ctreview.study.figures import common, curves, densities, heat_maps, levels, warning_signs
from ctreview.study.recording import RecordingStudy

_PAGES: tuple[tuple[str, str, Callable[[RecordingStudy], Exhibit]], ...] = (
    ("roc", "ROC curves", partial(curves.roc_curves, every_gap=False)),
    ("roc-by-gap", "ROC curves by gap", partial(curves.roc_curves, every_gap=True)),
    ("pv", "PV curves", partial(curves.pv_curves, every_gap=False)),
    ("pv-by-gap", "PV curves by gap", partial(curves.pv_curves, every_gap=True)),
    ("settings", "Best of each setting", curves.settings_table),
    ("overlap", "AUC by overlap", heat_maps.overlap_maps),
    ("durations", "Minimum durations", heat_maps.duration_maps),
    ("thresholds", "Rates and counts", levels.against_level),
    ("onset-errors", "Onset errors", heat_maps.timing_maps),
    ("residence-times", "Residence times", densities.residence_times),
    ("guard", "Effect of the guard", curves.guard_curves),
    ("warning-signs", "Warning signs", warning_signs.warning_signs),
    ("warning-signs-auc", "Warning signs: AUC", warning_signs.separation_table),
)


def analyse_recording(study: RecordingStudy) -> Analysis:
    """Sweep the settings now, and return pages that do the rest of the work when they are built."""
    signal, reference, parameters, rules = study.signal, study.reference, study.parameters, study.rules
    scale = parameters.calibration
    annotations = f"{study.reference_name} annotations, {counted(len(reference.seizures), 'seizure')}"
    calibration = f" Calibration scales the thresholds by g = {scale:.4g}." if scale else ""
    excluded = f"{counted(len(reference.excluded), 'span')}, {format_duration(reference.excluded.total_s)}"
    findings, cautions = _findings(study)
    if study.is_against_itself:
        cautions.insert(0, AGAINST_ITSELF)
    left_out = ["roc-by-gap", "pv-by-gap"] if study.narrowest_gap is None else []
    if not parameters.study_durations():
        left_out.append("durations")
    return Analysis(
        f"Study of {study.name}",
        f"{study.name}, against the {annotations}.{calibration}",
        [Page(key, title, partial(build, study)) for key, title, build in _PAGES if key not in left_out],
        {
            "Recording": f"{signal.name}; {format_duration(signal.duration_s)} at {signal.rate_hz:g} Hz",
            "Checksum of the samples": signal.fingerprint,
            "Reference": annotations,
            "Excluded": excluded if len(reference.excluded) else "nothing",
            "Starting parameters": parameters.describe(),
            "Scoring": f"rho_s {rules.rho_s:g}, rho_ns {rules.rho_ns:g}, {common.describe_guards(rules)}",
        },
        findings,
        cautions,
    )


def _findings(study: RecordingStudy) -> tuple[list[str], list[str]]:
    curve = study.curves[study.optimal[0]] if study.optimal else next(iter(study.curves.values()))
    cautions = [curve.warning] if curve.warning else []
    if study.optimal is None or curve.best is None:
        is_in_fixed_mv = study.parameters.swept.unit == "mV" and not study.parameters.calibration
        if is_in_fixed_mv and study.reference.total_us:
            cautions.append(
                "The paper's thresholds may not suit this recording's noise. Try the preset auto."
            )
        return ["There is no optimal set."], cautions
    (setting, best), score = study.optimal, curve.scores[curve.best]
    events, outside = score.events, score.detail.edge_fn_count
    if outside > max(1, score.fn / 2):
        cautions.append(
            f"{outside} of the {score.fn} FN only lie before the first or after the last annotated seizure. "
            "If the whole recording was annotated, choose “Score the whole recording” or --edges whole."
        )
    auc_grade = "no grade" if study.is_against_itself or curve.ends_decide_grade else curve.grade
    dfi_grade = "no grade" if study.is_against_itself or score.ends_decide_grade else score.grade
    return [
        f"Optimal set: {common.setting_text(study, setting)}; {best.parameters.describe()}.",
        f"AUC {best.auc:.3f} ({auc_grade}), DFI {best.dfi:.3f} ({dfi_grade}). It finds {events.found} of "
        f"{counted(events.expert_seizures, 'annotated seizure')}, with "
        f"{counted(events.false_detections, 'further detection')}.",
    ], cautions + detect(study.signal, best.parameters).cautions
