"""Opening a session for the project's gallery, which holds its cases and evidence but not its samples."""

from dataclasses import replace

from ctreview.core.errors import ChoiceNeeded
from ctreview.detection.result import Detection
from ctreview.review.audit.audit import Audit
from ctreview.review.cases.findings import find
from ctreview.review.opening.montages import evidence_montage
from ctreview.review.opening.preparing import prepare
from ctreview.review.opening.request import Question, Request
from ctreview.review.opening.steps import begin


def open_without_samples(request: Request, reviewer: str | None) -> Audit:
    prepared = prepare(request, resumes_type=False)
    if isinstance(prepared, Question):
        raise ChoiceNeeded(prepared.text)
    found = prepared.findings
    found = find(
        prepared.shown, found.parameters, prepared.expert, found, event_type=prepared.findings.event_type
    )
    # A detector's own kind of result may hold on to its summaries.
    detection = Detection(found.detection.signal, found.detection.seizures, found.detection.artefacts)
    audit = begin(replace(prepared, findings=replace(found, detection=detection)), reviewer).audit
    audit.take_montage(evidence_montage(prepared.loaded.source, audit.signal, audit.review.stored))
    free_memory(audit)
    return audit


def free_memory(audit: Audit) -> None:
    for signal in (audit.signal, audit.findings.detection.signal):
        signal.free_memory()
    for channel in audit.montage.signals.values():
        channel.signal.free_memory()
