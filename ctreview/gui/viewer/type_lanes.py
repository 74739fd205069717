"""The lanes of the types of event that are not under review."""

from PyQt6.QtGui import QColor

from ctreview.core.arrays import Flags
from ctreview.core.event_types import BUILT_IN_TYPES, event_type_named, in_order
from ctreview.gui.viewer.drawing import Stripe
from ctreview.gui.viewer.lanes import PALE, Lane
from ctreview.gui.widgets.theme import Theme, mix
from ctreview.review.audit.view import AuditView
from ctreview.review.model.marks import STATUSES
from ctreview.review.model.tracks import Layer


def lanes_of_other_types(view: AuditView, theme: Theme) -> list[Lane]:
    if view.sighted is None:
        return []
    names = in_order([*BUILT_IN_TYPES, *view.event_types])
    colours = (theme.accent, theme.offset, theme.alpha, theme.beta, theme.onset, theme.artefact)
    lanes = []
    for name, layer in view.sighted.other_types.items():
        colour = colours[names.index(name) % len(colours)]
        is_open = layer.status_codes == STATUSES.index("unreviewed")
        is_unsure = layer.status_codes == STATUSES.index("unsure")
        stripes = [
            _stripe(layer, is_open, mix(theme.lane, colour, PALE), "to do"),
            _stripe(layer, is_unsure, theme.unsure, "unsure"),
            _stripe(layer, ~(is_open | is_unsure), colour, "accepted"),
        ]
        lanes.append(Lane(name, stripes))
    return lanes


def _stripe(layer: Layer, kept: Flags, colour: QColor, text: str) -> Stripe:
    def stage(onset_s: float) -> str:
        mark = layer.marks[layer.intervals.overlapping(onset_s, onset_s + 1).start]
        return event_type_named(mark.event_type).noun if mark.racine is None else f"Racine {mark.racine}"

    return Stripe(layer.intervals.where(kept), colour, text, stage)
