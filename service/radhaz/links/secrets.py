"""Passwords and tokens, which come from a file or the environment and never from the ship file."""

import os
from pathlib import Path

from radhaz.errors import InputError
from radhaz.ship.tables.services import Http
from radhaz.text import read_text

MAX_SECRET_BYTES = 4096
TOKEN_VARIABLE = "RADHAZ_HTTP_TOKEN"


def read_secret(path: Path | None, variable: str) -> str | None:
    """The file's content if one is named, else the environment variable's. Raises InputError."""
    if path is None:
        return os.environ.get(variable, "").strip() or None
    secret = read_text(path, MAX_SECRET_BYTES).strip()
    if not secret or "\n" in secret:
        raise InputError(f"{path}: must hold the secret on one line, and nothing else")
    return secret


def read_token(http: Http, ship_folder: Path) -> str | None:
    """The token for commands over HTTP, if there is one. Raises InputError."""
    path = None if http.token_file is None else ship_folder / http.token_file
    token = read_secret(path, TOKEN_VARIABLE)
    if token is not None and not (token.isascii() and token.isprintable()):
        raise InputError(f"{path or TOKEN_VARIABLE}: a token must be plain ASCII, to fit an HTTP header")
    return token
