from ctreview.study.report_folder import GENERATOR, folder_for_report


def test_a_report_is_never_strewn_among_other_files(tmp_path):
    (tmp_path / ".DS_Store").touch()
    assert folder_for_report(tmp_path, "Results of rats") == tmp_path
    (tmp_path / "report.html").write_text("someone else's")
    assert folder_for_report(tmp_path, "Results of ../a: b?") == tmp_path / "Results of a b"
    (tmp_path / "report.html").write_bytes(GENERATOR)
    assert folder_for_report(tmp_path, "Results of rats") == tmp_path
