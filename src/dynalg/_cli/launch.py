"""The command as a process of its own. Nothing heavy is imported before Ctrl-C is safe."""

import gc
import os
import signal
import sys

_YOUNG_OBJECTS = 100_000


def script() -> int:
    """Run the command.

    Freeing millions of trees takes seconds, so a command that is stopped leaves without it.
    Importing Numba or Matplotlib makes many objects that last, so the collector seldom looks.
    """

    def leave(*_: object) -> None:
        try:
            os.write(2, b"dynalg: interrupted\n")
        finally:
            os._exit(130)

    heeded = [s for s in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(s) != signal.SIG_IGN]
    for number in heeded:
        signal.signal(number, leave)
    gc.set_threshold(_YOUNG_OBJECTS)
    from dynalg._cli import failures, main, process

    process.take_over(heeded, failures.explain)
    status = main.main(sys.argv[1:], os._exit)
    gc.freeze()  # Or Python, as it ends, goes through them all several times.
    return status
