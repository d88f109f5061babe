"""What a user waits for, in a new process."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

from benchmarks.measure import Row

#: The command's arguments, and whether its cache starts empty.
COMMANDS = (
    ("--help", False),
    ("solve ieee33 --fault 7", False),
    ("solve ieee33 --fault 7", True),
    ("solve ieee33 --fault 2 --shed", True),
    ("solve zhang118", True),
)


def python(*arguments: str, first_time: bool = False) -> None:
    with tempfile.TemporaryDirectory() as empty:
        env = dict(os.environ)
        if first_time:
            env["NUMBA_CACHE_DIR"] = empty
        subprocess.run([sys.executable, *arguments], env=env, check=True, capture_output=True)


def times_s(job: Callable[[], object]) -> tuple[float, float]:
    """The wall time of a job, and the CPU time of the processes that it starts and ends."""
    start, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    job()
    end, after = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    return end - start, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def median_times(job: Callable[[], object], repeats: int) -> Row:
    wall_s, cpu_s = map(median, zip(*(times_s(job) for _ in range(repeats)), strict=True))
    return {"Wall (s)": f"{wall_s:.1f}", "CPU (s)": f"{cpu_s:.1f}"}


def tables(repeats: int) -> Iterator[tuple[str, list[Row]]]:
    python("-m", "dcrecon", "solve", "ieee33")  # so that a later time is not the first
    rows = []
    for words, first_time in COMMANDS:
        job = partial(python, "-m", "dcrecon", *words.split(), first_time=first_time)
        if first_time:  # compiling is slow, and steady
            rows.append({"Command": f"`dcrecon {words}`, the first time"} | median_times(job, 1))
        else:
            rows.append({"Command": f"`dcrecon {words}`"} | median_times(job, repeats))
    yield "At the command line", rows
