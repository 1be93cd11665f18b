import csv
import io
import json
import shlex
import subprocess
import sys

import pytest


class Shell:
    """`tryouts` as a script calls it: in a process of its own, in an empty folder."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, text):
        (self.folder / name).write_bytes(text.encode())

    def call(self, line):
        return subprocess.run(
            [sys.executable, "-m", "tryouts", *shlex.split(line)],
            stdin=subprocess.DEVNULL,
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
        )

    def text(self, line):
        done = self.call(line)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def json(self, line):
        return json.loads(self.text(f"{line} --format json"))

    def csv(self, line):
        """The header, and then the rows."""
        return list(csv.reader(io.StringIO(self.text(f"{line} --format csv"))))


@pytest.fixture
def shell(tmp_path):
    return Shell(tmp_path)
