"""The page serves its owner alone: not another user of this computer, and not another site in the same browser."""

import secrets

from flask import Flask, Response, abort, request

from workbench.readers.grid import MAX_BYTES

LOOPBACK = "127.0.0.1"
_OPEN_TO_ALL = "/static/reconnect.js"  # it holds no secret, and finds an old tab its new token
WITHOUT_TOKEN = (
    "This tab is from an earlier start of the workbench, or its address lacks the token. Open the whole address that "
    "`workbench serve` printed. Your work is kept, and this tab will then go on with it."
)
_HEADERS = {
    # Markers are placed by style attributes. No script runs but our own files.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'; img-src data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def guard(app: Flask, token: str, port: int) -> None:
    """The token is in no cookie, since a browser would send that to every other port too."""
    hosts = [f"{name}:{port}" for name in (LOOPBACK, "localhost")]
    app.config["MAX_CONTENT_LENGTH"] = MAX_BYTES

    @app.before_request
    def admit() -> None:
        host = request.headers.get("Host")
        if host not in hosts or request.headers.get("Origin") not in (None, f"http://{host}"):
            abort(403, "The request comes from another site.")
        if request.path == _OPEN_TO_ALL:
            return
        given = request.headers.get("X-Token") or {**request.args.to_dict(), **(request.view_args or {})}.get(
            "token", ""
        )
        if not secrets.compare_digest(given.encode(errors="replace"), token.encode()):
            abort(403, WITHOUT_TOKEN)
        if (request.content_length or 0) > MAX_BYTES:
            abort(413, f"That is past the limit of {MAX_BYTES // 10**6} MB. Split or thin it.")

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response
