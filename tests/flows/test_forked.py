"""The command line reads a lone plant's files in a copy of its process."""

import shutil
import signal
import subprocess
import sys

import psutil
import pytest

from tests.plants import daily_bytes, run, summary

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")]

# The command line, with a planted event. Ingest says in which process it runs, and whether xarray is loaded there.
COMMAND = """
import os, sys, time
from sunledger.cli import console

os.environ["OPENBLAS_NUM_THREADS"] = "1"
from sunledger.flows.compute import Task

usual = Task.__call__

def call(task):
    result = usual(task)
    if task.name.startswith("ingest"):
        print("ingest", os.getpid(), "xarray" in sys.modules, flush=True)
        {in_ingest}
    return result

def refuse():
    raise BlockingIOError("Resource temporarily unavailable")

Task.__call__ = call
{at_start}
console()
"""


def start(workspace, *, at_start="", in_ingest=""):
    """The run, and once its files are read, the id of the process that read them and whether that had xarray."""
    script = COMMAND.format(at_start=at_start, in_ingest=in_ingest)
    words = [sys.executable, "-c", script, "run", "-w", workspace, "--workers", "2"]
    job = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    word, reader, has_xarray = job.stdout.readline().split()
    assert word == "ingest"
    return job, int(reader), has_xarray == "True"


def test_the_copy_does_without_xarray_and_gives_the_results_of_one_process(roof, tmp_path_factory):
    plain = shutil.copytree(roof, tmp_path_factory.mktemp("plain") / "w")
    run(plain)
    job, reader, has_xarray = start(roof)
    job.communicate(timeout=120)
    assert (job.returncode, has_xarray) == (0, False)
    assert reader != job.pid
    assert (daily_bytes(roof), summary(roof)) == (daily_bytes(plain), summary(plain))


@pytest.mark.parametrize(
    "hindrance",
    [
        "os.fork = refuse",
        "import threading; threading.Thread(target=time.sleep, args=[99], daemon=True).start()",
    ],
)
def test_a_process_that_cannot_fork_safely_reads_the_files_itself(roof, hindrance):
    job, reader, _ = start(roof, at_start=hindrance)
    job.communicate(timeout=120)
    assert (job.returncode, reader) == (0, job.pid)


def test_a_copy_that_dies_is_an_error_and_the_next_run_works(roof):
    job, _, _ = start(roof, in_ingest="os._exit(9)")
    said, _ = job.communicate(timeout=120)
    assert job.returncode == 1
    assert "a worker process died" in said
    assert "Traceback" not in said
    run(roof)


@pytest.mark.parametrize(("sent", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -signal.SIGTERM)])
def test_a_run_that_is_stopped_does_not_wait_for_the_copy_or_leave_it_behind(roof, sent, status):
    at_start = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    job, reader, _ = start(roof, at_start=at_start, in_ingest="time.sleep(600)")
    copy = psutil.Process(reader)
    job.send_signal(sent)
    try:
        said, _ = job.communicate(timeout=60)  # the pipe closes only when both have ended
    except subprocess.TimeoutExpired:
        copy.kill()
        raise
    assert job.returncode == status
    assert "Traceback" not in said
