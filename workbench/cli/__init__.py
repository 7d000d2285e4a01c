"""The command line: arguments and terminal output, and no science. It imports the rest only once a command runs."""

import gc
import os
import sys

from workbench.hooks import IN_OWN_PROCESS


def main() -> None:
    """Run the command. A user's mistake ends with a message and a status, never a traceback."""
    gc.set_threshold(50_000)  # the libraries load many objects that live to the end, and need no search for garbage

    from workbench.cli.commands import app
    from workbench.errors import InputError, WorkbenchError, printable

    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are tiny, and threads only slow the start
    os.environ["MPLBACKEND"] = "agg"  # no window is opened, and the user's backend may not be installed here
    for stream in (sys.stdout, sys.stderr):
        # Windows gives a file or pipe its old code page, which has no Δ.
        encoding = stream.encoding if stream.isatty() else "utf-8"
        stream.reconfigure(encoding=encoding, errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="workbench")
    except (WorkbenchError, OSError) as error:
        message = error.message if isinstance(error, WorkbenchError) else str(error)
        print(f"Error: {printable(message)}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)


def command() -> None:
    """`main`, in a process of its own."""
    IN_OWN_PROCESS.set()
    try:
        main()
    finally:
        if "CoolProp" not in sys.modules:  # which complains of objects that are left
            gc.freeze()  # or Python would search all the libraries' objects for garbage before it ends
