"""Start the ``dcrecon`` command, or ``python -m dcrecon``."""

import os
import signal
import sys
from contextlib import suppress


def run() -> int:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # a background job ignores it
        signal.signal(signal.SIGINT, _stop)
    from dcrecon.cli import main  # only now, since Ctrl-C may come while NumPy loads

    return main()


def _stop(*_: object) -> None:
    """Exit at once: numba would hide a KeyboardInterrupt, or turn it into another error."""
    with suppress(OSError):
        os.write(2, b"dcrecon: interrupted\n")
    os._exit(130)


if __name__ == "__main__":
    sys.exit(run())
