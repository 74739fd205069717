import shutil
from pathlib import Path

from ctreview.project.project import open_project
from tests.project.studies import summary, write_crossover


def test_a_project_file_of_format_1_opens_whole(tmp_path):
    root = write_crossover(tmp_path / "study")
    shutil.copy(Path(__file__).with_name("ctreview-project-1.json"), root / "ctreview-project.json")
    project = open_project(root)
    assert project.problems == []
    assert summary(project)[::7] == [("G17", "Vehicle", "EEG1", 2), ("Zoë", "ETX", "EEG2", 2)]
    assert [session.left_out for session in project.sessions[:3]] == ["", "Lost its headcap", ""]
    protocol = project.settings.protocol
    assert (protocol.sought, protocol.detector.parameters.method) == ("rat-absences", "rhythm")
    assert protocol.windows.window.to_s == 9600
