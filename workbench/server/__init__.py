"""`workbench serve`: a page on this computer, as a thin client of the API. It has no science of its own."""

import logging
import secrets
import socket
import webbrowser
from pathlib import Path

from werkzeug.serving import make_server

from workbench.errors import InputError
from workbench.server.app import create_app
from workbench.server.folder import Folder
from workbench.server.guard import LOOPBACK
from workbench.server.worker import Worker


def serve(folder: Path, port: int, open_browser: bool) -> None:
    """Until Ctrl+C. Port 0 is any free one."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(f"Cannot listen on port {port}: {error.strerror}. Give another --port, or none.") from error
    logging.getLogger("werkzeug").setLevel(logging.ERROR)  # its log of requests would show the token
    token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
    with listener, Worker() as worker:
        app = create_app(Folder(folder.resolve()), worker, token, port)
        server = make_server(LOOPBACK, port, app, threaded=True, fd=listener.fileno())
        address = f"http://{LOOPBACK}:{port}/?token={token}"
        print(f"{address}\nThe page reads and writes in {folder.resolve()}. Press Ctrl+C to stop.", flush=True)
        if open_browser:
            webbrowser.open(address)
        server.serve_forever()
