from aguacero.project.settings import Settings
from tasks.engine import inbox


def test_a_file_still_being_copied_waits_and_system_files_are_ignored(tmp_path, monkeypatch):
    for name in ("whole.csv", "growing.csv", "~$book.xlsx", ".~lock.a.ods#", "Thumbs.db", "a.zip.crdownload"):
        (tmp_path / name).write_text("date,rain_mm\n")
    monkeypatch.setattr(inbox.time, "sleep", lambda _: (tmp_path / "growing.csv").write_text("date,rain_mm\n2020"))
    found = inbox.scan(tmp_path, Settings())
    assert (list(found.hashes), found.waiting, found.refused) == (["whole.csv"], ["growing.csv"], {})
