"""Run one student's code and our tests, in a kernel and a folder of their own."""

import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from queue import Empty

from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import KernelManager, start_new_kernel

from tools.grading import installs
from tools.grading.matching import Assignment, Question

# Compiling the library is no part of a student's time.
WARM_UP = "import dcrecon as dr; dr.reconfigure(dr.load_case('civanlar16'), method='exhaustive')"
# After exit(), a kernel would run a few more cells, and the wrong one would be named.
EXIT_AT_ONCE = "get_ipython().observe(lambda _: __import__('os')._exit(1), 'exit_now')"
UNWATCHED = "from contextlib import nullcontext as _free\nown_work = lambda *_: _free()"
WARNED = "A warning counts as a failure: "
NO_HISTORY = "--HistoryManager.hist_file=:memory:"  # keep it out of the instructor's own
PATIENCE_S = 600


class Stopped(Exception):
    """The kernel is gone, or takes no notice of an interruption."""

    step: str | Question | None = None  #: the student's cell or our test, if one was running


@dataclass(frozen=True)
class Outcome:
    message: str  #: empty if all went well. Never a traceback, which would show a hidden test
    too_slow: bool = False


@dataclass(frozen=True)
class Kernel:
    """Not nbclient's, which after a time-out loses later cells' errors, so that they would pass."""

    manager: KernelManager
    client: BlockingKernelClient

    def run(self, code: str, seconds: int) -> Outcome:
        request = self.client.execute(code, allow_stdin=False, stop_on_error=False)
        if (said := self._listen(request, seconds)) is not None:
            return Outcome("\n".join(said)[:1000])
        self.manager.interrupt_kernel()
        if self._listen(request, 20) is None:
            raise Stopped("ran past the time limit, and could not be interrupted")
        return Outcome(f"This took longer than the limit of {seconds} seconds.", too_slow=True)

    def _listen(self, request: str, seconds: int) -> list[str] | None:
        """A request's error and first warning, or None if it has not ended in time."""
        errors: list[str] = []
        warning, deadline = "", time.monotonic() + seconds
        while time.monotonic() < deadline:
            try:
                message = self.client.get_iopub_msg(timeout=0.5)
            except Empty:
                if not self.manager.is_alive():
                    raise Stopped("stopped the kernel") from None
                continue
            if message["parent_header"].get("msg_id") != request:
                continue
            content = message["content"]
            if message["msg_type"] == "error":
                errors.append(f"{content['ename']}: {content['evalue']}")
            elif content.get("name") == "stderr" and not warning:
                warning = WARNED + content["text"].partition("\n")[0].split(": ", 1)[-1]
            elif content.get("execution_state") == "idle":
                if warning:
                    errors.append(warning)
                return errors
        return None


@contextmanager
def _kernel() -> Iterator[Kernel]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        silent = subprocess.DEVNULL
        manager, client = start_new_kernel(
            PATIENCE_S,
            "python3",
            cwd=folder,
            env=installs.variables(Path(folder, ".installers")),
            stdout=silent,
            stderr=silent,
            extra_arguments=[NO_HISTORY],
            transport_encryption="auto",
        )
        try:
            yield Kernel(manager, client)
        finally:
            client.stop_channels()
            manager.shutdown_kernel(now=True)


def run_tests(one: Assignment, steps: list[str | Question], seconds: int) -> dict[str, str]:
    """Each test's message, which is empty if it passed."""
    messages, trouble = {}, ""
    with _kernel() as kernel:
        kernel.run(f"{EXIT_AT_ONCE}\n{WARM_UP}\n{one.setup}", PATIENCE_S)
        for step in steps:
            try:
                said = _run_step(kernel, one, step, seconds)
            except Stopped as why:
                why.step = step
                raise
            if isinstance(step, Question):
                messages[step.key] = said
                if said and trouble:
                    messages[step.key] += f"\nBefore this, one of your cells gave: {trouble}"
                trouble = ""
            elif not trouble and not said.startswith(WARNED):
                trouble = said
    return messages


def _run_step(kernel: Kernel, one: Assignment, step: str | Question, seconds: int) -> str:
    if isinstance(step, str):
        return kernel.run(step, seconds).message
    kernel.run(one.setup, PATIENCE_S)  # whatever the student's copy of it has changed
    outcome = kernel.run(step.ours, seconds)
    if outcome.too_slow:  # watching for shortcuts slows code down, which must not count
        kernel.run(UNWATCHED, PATIENCE_S)
        outcome = kernel.run(step.ours, seconds)
    return outcome.message
