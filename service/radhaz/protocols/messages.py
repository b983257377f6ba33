"""What all the JSON that the daemon sends has in common: a version and a time."""

import json
from collections.abc import Mapping
from operator import call
from typing import Any

MESSAGE_VERSION = 1

to_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False, default=call).encode
"""A function stands for its result. A large document made of such parts lets other threads run between."""


def message(time: str, body: Mapping[str, Any]) -> str:
    return to_json({"version": MESSAGE_VERSION, "time": time, **body})
