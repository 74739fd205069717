import pytest

from ctreview.core.channel_roles import propose_role


@pytest.mark.parametrize(
    ("role", "names"),
    [
        ("EEG", ["EEG", "eeg2", "Rat7_EEG-left", "ECoG 1", "iEEG", "Temporal cortex"]),
        ("EMG", ["EMG", "emg_1", "NeckEMG", "nEMG", "Nuchal muscle"]),
        ("movement", ["Activity", "AccX", "accel_z", "Motion"]),
        ("temperature", ["Temp", "BodyTemperature", "Temp (°C)"]),
        (None, ["", "Ch 3", "Temporal", "Accumbens", "ECG", "EEG/EMG"]),
    ],
)
def test_a_role_is_proposed_only_by_a_name_that_states_one(role, names):
    assert [propose_role(name) for name in names] == [role] * len(names)
