"""`workbench serve`: a page on this computer, as a thin client of the API. It has no science of its own."""

import logging
import secrets
import socket
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from werkzeug.serving import make_server

from workbench.errors import InputError, WorkbenchError
from workbench.files import write_all
from workbench.server.app import create_app
from workbench.server.folder import Folder
from workbench.server.guard import LOOPBACK
from workbench.server.worker import Workers


def serve(root: Path, port: int, open_browser: bool) -> None:
    """Until Ctrl+C. Port 0 is the one that this folder had last, so that its old tabs go on; or else any free one."""
    folder = Folder(root.resolve())
    listener = _listener(folder, port)
    logging.getLogger("werkzeug").setLevel(logging.ERROR)  # its log of requests would show the token
    token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
    with suppress(WorkbenchError):  # if the folder cannot be written to, the first change says so
        own = folder.of_the_page()
        write_all({own / "port": str(port).encode(), own / ".gitignore": b"*\n"})
    with listener, Workers(folder.root) as workers:
        app = create_app(folder, workers, token, port)
        server = make_server(LOOPBACK, port, app, threaded=True, fd=listener.fileno())
        address = f"http://{LOOPBACK}:{port}/?token={token}"
        print(f"{address}\nThe page reads and writes in {folder.root}. Press Ctrl+C to stop.", flush=True)
        if open_browser:  # a command in BROWSER may not return until the browser is closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.serve_forever()


def _listener(folder: Folder, port: int) -> socket.socket:
    if not port:
        with suppress(OSError, ValueError, OverflowError):
            return socket.create_server((LOOPBACK, int(folder.of_the_page("port").read_text("utf-8"))))
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(f"Cannot listen on port {port}: {error.strerror}. Give another --port, or none.") from error
