"""Scores as the command line prints them."""

from dataclasses import asdict
from typing import Any

from ctreview.core.words import counted
from ctreview.detection.detectors import parameters_to_json
from ctreview.detection.interface import DetectorParameters
from ctreview.review.audit.scores import AGAINST_ITSELF
from ctreview.scoring.curves import Curve
from ctreview.scoring.score import Score

_SCORE_KEYS = "tp fp tn fn tpr fpr dfi misleading grade warning d_i d_n median_onset_error_s"
_BY_THE_ENDS = "no grade, since --edges whole gives another"


def scores_as_json(
    parameters: DetectorParameters, score: Score, curve: Curve, is_detectors_own: bool
) -> dict[str, Any]:
    scores = {
        **{key: getattr(score, key) for key in _SCORE_KEYS.split()},
        "auc": curve.auc,
        "alpha_star": curve.alpha_star,
        "auc_grade": curve.grade,
        "auc_warning": curve.warning,
        "events": asdict(score.events),
        "parameters": parameters_to_json(parameters),
        "rules": asdict(score.rules),
    }
    if is_detectors_own:
        scores |= {"grade": None, "auc_grade": None, "warning": AGAINST_ITSELF}
    return scores


def describe_scores(
    name: str, parameters: DetectorParameters, score: Score, curve: Curve, is_detectors_own: bool
) -> str:
    events = score.events
    lines = [name, f"Parameters: {parameters.describe()}"]
    if not events.expert_seizures:
        found = f"{counted(events.detections, 'detection')}, {events.false_per_hour or 0:.1f} an hour"
        return "\n".join([*lines, f"{found}. {score.warning}"])
    lines.append(f"TP {score.tp}, FP {score.fp}, TN {score.tn}, FN {score.fn}")
    lines += [f"  {remark} See --edges whole." for remark in score.detail.edge_remarks]
    doubt = AGAINST_ITSELF if is_detectors_own else score.warning
    verdict = f"no grade. {doubt}" if doubt else _BY_THE_ENDS if score.ends_decide_grade else score.grade
    lines.append(f"TPR {score.tpr:.3f}, FPR {score.fpr:.3f}, DFI {score.dfi:.4f}: {verdict}")
    if curve.best is not None:
        best = f"{parameters.swept.name}* {curve.variants[curve.best].describe_level()}"
        grade = "no grade" if is_detectors_own else _BY_THE_ENDS if curve.ends_decide_grade else curve.grade
        lines.append(f"AUC {curve.auc:.4f}: {grade}; {best}")
    lines += [curve.warning] if curve.warning else []
    lines.append(
        f"Found {events.found} of {counted(events.expert_seizures, 'seizure')} with "
        f"{counted(events.detections, 'detection')}: "
        f"F1 {events.f1:.3f}, {events.false_per_hour or 0:.1f} false an hour"
    )
    if score.median_onset_error_s is not None:
        lines.append(f"Median absolute onset error {score.median_onset_error_s:.3f} s")
    return "\n".join(lines)
