"""Output that goes to a file or to another program."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from oppmaint_core.cli import output

ROOT = Path(__file__).parents[3]
COMMAND = (sys.executable, "-m", "oppmaint_core.cli")


def test_redirected_output_keeps_every_name_whatever_the_code_page():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(
        [*COMMAND, "history", "Łódź-漢"], cwd=ROOT, env=environment, capture_output=True, check=False
    )
    assert (done.returncode, "Łódź-漢".encode() in done.stderr) == (2, True)


def test_a_closed_pipe_is_not_reported_as_a_bug(data_folder):
    with subprocess.Popen(
        [*COMMAND, "verify"], cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as running:
        running.stdout.close()
        assert running.stderr.read() == b""
    assert running.returncode == 1
    assert not (data_folder / "oppmaint.log").exists()


def test_windows_name_for_a_closed_pipe_is_understood(monkeypatch):
    class ClosedPipe:
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    with monkeypatch.context() as patch, pytest.raises(output.ReaderGone):
        patch.setattr(sys, "stdout", ClosedPipe())
        output.print_text("anything")
