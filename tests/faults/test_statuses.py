"""The status is 0, 2, or 130 for Ctrl-C, whatever becomes of the output."""

import os
import subprocess
import sys

import pytest

from tryouts.cli import wildcards

PICK = "--budget 1000 --objective max --method tsg"


@pytest.fixture
def unread():
    """A pipe whose reader has gone, as `head` does."""
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe:
        yield pipe


def command(arguments, **streams):
    streams = {"stderr": subprocess.PIPE} | streams
    return subprocess.run(
        [sys.executable, "-m", "tryouts", *arguments.split()], text=True, **streams
    )


@pytest.mark.parametrize("arguments", ["example", "--help", "select --help"])
def test_a_reader_that_has_gone_is_no_error(arguments, unread):
    done = command(arguments, stdout=unread)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("arguments", ["select", "import-stackexchange . --alpha 1"])
def test_an_error_that_no_one_reads_keeps_its_status(arguments, unread):
    assert command(arguments, stdout=unread, stderr=unread).returncode == 2


@pytest.mark.usefixtures("few_resamples")
def test_the_report_is_written_though_no_one_reads(run, example, unread, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", unread)
        done = run("select", example, PICK, "--report", tmp_path / "team.html")
    assert done.status == 0
    assert "</html>" in (tmp_path / "team.html").read_text("utf-8")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device is always full")
@pytest.mark.parametrize("arguments", ["example", "--help"])
def test_a_full_disk_gives_one_line(arguments):
    with open("/dev/full", "w") as full:
        done = command(arguments, stdout=full)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert "No space left" in line


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt, 130), (EOFError, 2)])
def test_130_means_only_ctrl_c(error, status, run, monkeypatch):
    def rows():
        raise error

    monkeypatch.setattr("tryouts.data.example.rows", rows)
    assert run("example").status == status


class TestOnWindows:
    @pytest.fixture(autouse=True)
    def folder(self, tmp_path, monkeypatch):
        monkeypatch.setattr(wildcards, "_shell_expands", lambda: False)
        monkeypatch.chdir(tmp_path)
        for name in "ab":
            (tmp_path / f"week[1]{name}.csv").write_text(f"item,week1,week2,cost\n{name},1,3,1\n")

    def test_files_are_expanded_and_a_pattern_of_columns_is_not(self, run):
        team = run("select week[1]?.csv --value week* --budget 2 --objective sum --format json")
        assert team.json["items"] == ["a", "b"]

    def test_a_pattern_that_matches_nothing_is_named(self, run):
        done = run("select *.tsv", PICK)
        assert done.code == "no_file" and "*.tsv" in done.err

    def test_a_command_that_takes_one_file_takes_one_match(self, run, tmp_path):
        (tmp_path / "in.jsonl").write_text('{"item": "a", "cost": 1, "values": [1]}')
        options = "--budget 1 --objective max --format json"
        assert run("stream *.jsonl", options).json["items"] == ["a"]
        done = run("stream *.csv", options)
        assert done.code == "bad_value"
        assert "week[1]a.csv" in done.err and "week[1]b.csv" in done.err
