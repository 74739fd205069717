import ctreview as ct
from tests.detection.mice import simulated_mouse
from tests.lab import write_edf


def test_long_seizures_and_spikes_have_their_own_forms_and_rank_their_own_events(launch, tmp_path):
    mouse = simulated_mouse(250, duration_s=900)
    user = launch().open(write_edf(tmp_path / "mouse.edf", mouse.signal.samples_mv, rate_hz=250))
    form = user.settings.detector

    user.choose(user.window.toolbar.detector_bar.method, "Long seizures")
    user.type_into(form.fields["min_duration_s"], "12")
    findings = user.audit.findings
    assert user.audit.parameters == ct.LongSeizureParameters(min_duration_s=12)
    assert len(findings.detection.seizures) == 2 and findings.evidence[1]["likeness"].min() > 0.5

    user.choose(user.window.toolbar.detector_bar.method, "Isolated spikes")
    user.type_into(form.fields["level"], "7")
    assert user.audit.parameters == ct.SpikeParameters(level=7)
    assert form.fields["level"].suffix() == " SD" and not form.fields["min_duration_s"].isVisible()
    assert "no labelled real ones" in user.notice
