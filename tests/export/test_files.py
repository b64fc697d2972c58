"""A failed or interrupted run leaves earlier files whole, and no scratch files."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest


def _contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.fixture
def earlier(tmp_path):
    folder = tmp_path / "results"
    folder.mkdir()
    for name in ("table_I.txt", "figure_1.csv", "mine.txt"):
        (folder / name).write_text("earlier")
    return folder


def test_bad_input_leaves_the_file(run, earlier):
    before = _contents(earlier)
    assert run("virial", 1, "--out", earlier / "table_I.txt").status == 2
    assert _contents(earlier) == before


def test_a_full_disk_after_the_first_figure_leaves_the_folder(run, earlier, monkeypatch):
    before, write = _contents(earlier), Path.write_bytes

    def failing(path, data):
        write(path, data)
        if path.stem == "figure_2":
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", failing)
    done = run("figures", 1, 2)
    assert done.status == 2 and "No space left" in done.err and _contents(earlier) == before


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_terminated_run_leaves_the_folder(earlier):
    before = _contents(earlier)
    with subprocess.Popen([sys.executable, "-m", "shs_symbolic", "reproduce", "--out", earlier], stderr=-1) as process:
        while process.poll() is None and not list(earlier.glob(".partial-*/table_I.txt")):
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM)
        assert (process.communicate()[1], process.returncode) == (b"", 130)
    assert _contents(earlier) == before


def test_a_good_run_replaces_its_own_files_only(run, earlier):
    assert run("figures", 1).status == 0
    assert (earlier / "figure_1.csv").read_text().startswith("curve,x,y")
    assert (earlier / "mine.txt").read_text() == "earlier" and not list(earlier.glob(".partial-*"))


@pytest.mark.parametrize("command", [["reproduce"], ["figures"], ["tables"]])
def test_a_place_that_cannot_be_written_is_refused(run, earlier, command):
    done = run(*command, "--out", earlier / "mine.txt" / "below" / "it")
    assert done.status == 2 and done.err.startswith("error: cannot write to") and done.err.count("\n") == 1
