"""Running the detector for the open recording, as its parameters are changed."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.event_types import SEIZURE
from ctreview.core.signal import Signal
from ctreview.detection.interface import DetectorParameters
from ctreview.detection.parameter_set import calibrate, default_set, preset_like
from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.worker import Worker
from ctreview.review.audit.audit import Audit
from ctreview.review.cases.findings import Findings, find
from ctreview.review.opening.outcomes import stored_parameters
from ctreview.review.opening.types import first_detector, type_for_detector
from ctreview.study.parameter_sets import model_of, set_named

_JOB = "detection"
_MOST_CALIBRATED_UNASKED = 100_000_000  # samples; a pass over more would hold up the second opinion


class Detecting:
    def __init__(self, feed: Feed, worker: Worker, deliver: Callable[[Findings], None]) -> None:
        self._deliver = deliver
        self._feed, self._worker = feed, worker
        self._audit: Audit
        self._chosen: tuple[str, DetectorParameters] | None = None  # the last preset, and what it gave
        self._calibrated: tuple[Signal, DetectorParameters] | None = None  # what calibrating would give
        feed.parameters_asked.connect(lambda parameters, preview: self.set_parameters(parameters, preview))
        feed.preset_asked.connect(lambda name: self._use_preset(name))
        feed.detector_asked.connect(lambda detector: self._use_detector(detector))
        feed.type_asked.connect(lambda event_type: self.turn_to(event_type))
        worker.idle.connect(lambda: self._settle())

    def start(self, audit: Audit) -> None:
        self._audit = audit
        self._chosen = None
        self._calibrated = None
        self._want(audit.parameters)

    def ask_for_opinion(self) -> None:
        """Start measuring the second opinion, which the first case does not wait for."""
        if self._audit.findings.opinion is None and not self._worker.is_doing(_JOB):
            self.set_parameters(self._audit.parameters)

    def stop(self) -> None:
        self._worker.cancel(_JOB)

    def set_parameters(self, parameters: DetectorParameters, preview: bool = False) -> None:
        self._want(parameters)
        if not (preview and self._worker.is_doing(_JOB)):
            self._detect(lambda _: parameters, preview=preview)

    def undo_or_redo(self, step: str) -> str:
        """Undo or redo a change of the parameters or the scoring, if that is next, and describe it."""
        audit = self._audit
        setup = audit.parameter_steps.current
        is_being_detected = not audit.blind and self._feed.wanted != setup.parameters
        if not (step == "undo" and is_being_detected):
            if not audit.next_step_is_parameters(step):
                return ""
            setup = audit.parameter_steps.undo_or_redo(step, audit.review.history)
        if setup.rules != audit.settings.rules:
            self._feed.change_settings(rules=setup.rules)
            return "a change of the scoring"
        if setup.tolerance_s != audit.settings.tolerance_s:
            self._feed.change_settings(tolerance_s=setup.tolerance_s)
            return "a change of how closely a match agrees"
        self.set_parameters(setup.parameters)
        return f"a change of the parameters: {setup.parameters.describe()}"

    @property
    def can_calibrate(self) -> bool:
        """Return False if calibrating is known to change nothing."""
        return self._calibrated != (self._audit.signal, self._feed.wanted)

    def calibrate(self) -> None:
        self._detect(partial(calibrate, self._feed.wanted))

    def turn_to(self, event_type: str) -> None:
        """Go on with another type of event, and the detector that it was left with."""
        if event_type != self._audit.event_type:
            stored = stored_parameters(self._audit.review.stored.of_type(event_type))
            self._detect(lambda signal: stored or first_detector(event_type, signal), event_type=event_type)

    def seek(self, preset: str) -> None:
        """Use a preset for the type that it finds, even if that means leaving another type's track."""
        self._use_preset(preset, starts_from=SEIZURE)

    def _type_for(self, detector: DetectorParameters, starts_from: str | None = None) -> str:
        listed_types = self._audit.review.history.expert_types
        if listed_types and starts_from not in listed_types:
            starts_from = None
        return type_for_detector(detector, listed_types, starts_from or self._audit.event_type)

    def _use_preset(self, name: str, starts_from: str | None = None) -> None:
        try:
            chosen = set_named(name)
            model = model_of(name, chosen)
        except InputError as error:
            self._refuse(error)
            return
        event_type = self._type_for(chosen.parameters, starts_from)
        if model and event_type == self._audit.event_type:
            self._feed.change_settings(starting_model=model)
        self._detect(chosen.for_signal, name=name, event_type=event_type)

    def _use_detector(self, detector: type[DetectorParameters]) -> None:
        """Switch to a detector with its default values, and keep the conditioning."""
        if not isinstance(self._feed.wanted, detector):
            chosen = replace(default_set(detector).parameters, conditioning=self._feed.wanted.conditioning)
            self._detect(partial(calibrate, chosen), event_type=self._type_for(chosen))

    def _detect(
        self,
        derive: Callable[[Signal], DetectorParameters],
        *,
        preview: bool = False,
        name: str | None = None,
        event_type: str | None = None,
    ) -> None:
        """Detect in the worker, which also derives the parameters, since calibrating takes time."""
        audit = self._audit
        signal = audit.signal
        event_type = event_type or audit.event_type
        is_turning = event_type != audit.event_type
        if is_turning and audit.is_partial:
            self._refuse(InputError("Another type of event can be reviewed once the rest is indexed."))
            return
        expert = audit.review.stored.of_type(event_type).expert if is_turning else audit.expert
        previous = None if is_turning else audit.findings

        def work() -> tuple[Findings, DetectorParameters | None]:
            findings = find(signal, derive(signal), expert, previous, preview=preview, event_type=event_type)
            return findings, None if preview else _calibrated(findings.parameters, signal)

        def done(result: tuple[Findings, DetectorParameters | None]) -> None:
            findings, calibrated = result
            if calibrated:
                self._calibrated = signal, calibrated
            self._take(name, findings)

        self._worker.submit(_JOB, work, done, self._refuse)

    def _take(self, name: str | None, findings: Findings) -> None:
        if name:
            self._chosen = name, findings.parameters
        if not findings.is_preview:
            self._want(findings.parameters)
        elif self._feed.wanted != findings.parameters:
            self.set_parameters(self._feed.wanted, preview=True)
        self._deliver(findings)

    def _refuse(self, error: InputError) -> None:
        self._feed.refused.emit(str(error))
        self._settle()

    def _settle(self) -> None:
        """Put the controls back to the parameters on show, after a cancelled or refused detection."""
        if self._feed.is_open and not self._worker.is_doing(_JOB):
            self._want(self._audit.parameters)

    def _want(self, parameters: DetectorParameters) -> None:
        name, chosen = self._chosen or (None, None)
        self._feed.wanted = parameters
        self._feed.preset = (
            name if chosen == parameters else preset_like(parameters, self._audit.signal.rate_hz)
        )
        self._feed.wanted_changed.emit()


def _calibrated(parameters: DetectorParameters, signal: Signal) -> DetectorParameters | None:
    """Return what calibrating would give. Nobody has asked for it yet, so it says nothing."""
    if signal.stored_count > _MOST_CALIBRATED_UNASKED:
        return None
    try:
        with collect_warnings():
            return calibrate(parameters, signal)
    except InputError:
        return None
