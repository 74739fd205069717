import json

import numpy as np
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QWidget

from ctreview.cli.main import main
from ctreview.gui.opening.open_recording import OpenRecordingDialog
from tests.lab import DETECTED, RATE_HZ, bursts, write_list


def test_the_layout_is_asked_once_and_the_review_remembers_it(launch, tmp_path, capsys):
    path, counts = tmp_path / "rat.dat", (bursts() * 1000).round()
    np.c_[counts[::-1], counts].astype("<i2").tofile(path)
    user = launch().open(path)
    dialog = user.dialog(OpenRecordingDialog)
    fields = {each.accessibleName(): each for each in dialog.findChildren(QWidget)}
    fields["Channels in the file"].selectAll()
    QTest.keyClicks(fields["Channels in the file"], "2")
    user.choose(fields["Channel"], "1")
    user.choose(fields["Unit"], "µV")
    user.type_into(fields["Rate in Hz"], str(RATE_HZ))
    np.testing.assert_allclose(user.audit.signal.samples_mv, counts / 1000, atol=1e-6)
    user.press("A")
    user.window.close()

    marked = write_list(tmp_path / "marked.csv", DETECTED)
    assert main(["score", str(path), "--channel", "1", "--annotations", str(marked), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["tp"] == len(DETECTED)
    user = launch().open(path.rename(tmp_path / "renamed.dat"))
    assert (user.dialogs(), user.audit.review.stored.signal_choices.raw) == ([], "int16,2")
    assert user.audit.review.history.has_edits
