"""What the window says of an interval that does not fit its discharge."""

from ctreview.review.audit.view import AuditView


def describe_misfit(view: AuditView) -> str:
    """Return how the current case's intervals differ from its discharge; nothing if they fit."""
    if view.misfit is None:
        return ""
    amounts = {"leaves out {:.1f} s of": view.misfit.missed_s, "runs {:.1f} s beyond": view.misfit.extra_s}
    words, time_s = max(amounts.items(), key=lambda item: item[1])
    return f"The Reviewed interval {words.format(time_s)} its {view.misfit.discharge_s:.1f} s discharge."
