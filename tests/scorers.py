"""Two simulated scorers who differ, on the recording of `lab.write_recording`, whose truth is known."""

from ctreview.core.errors import collect_warnings
from ctreview.review.audit.editor import Editor
from ctreview.review.cases.findings import find
from ctreview.review.opening.request import Request
from ctreview.review.opening.steps import open_audit
from tests.lab import DETECTED

TRUE = DETECTED
# AB is a little early, misses the second seizure, and believes in the list's false one.
AB = sorted([*((onset - 0.1, offset - 0.1) for onset, offset in TRUE if onset != 30), (50, 54)])
# CD is as much too late, and ends the third seizure a second and a half early.
CD = [(onset + 0.1, 76.5 if onset == 70 else offset + 0.1) for onset, offset in TRUE]


def opened_by(name, request):
    with collect_warnings():
        audit = open_audit(request, name).audit
    audit.take_findings(find(audit.signal, audit.parameters, audit.expert, audit.findings))
    return Editor(audit)


def score(path, name, spans, independent=None, request=None):
    """Decide every case, so that the review ends with these spans."""
    editor = opened_by(name, request or Request(path, reviewer=name, independent=independent))
    with editor.audit.review:
        for onset_s, _ in list(editor.audit.cases.spans):
            editor.go_to(editor.audit.cases.at(onset_s))
            editor.decide("reject")
        for span in spans:
            editor.add(*span)
            editor.decide("accept", keeps_edges=True)
        assert not editor.audit.verdicts.to_do.any()
        editor.audit.remember()
    return editor.audit.review.path
