"""What the terminal shows: the story's steps, and what the daemon publishes in answer."""

import json
import shutil
import sys
import textwrap
import time
from collections.abc import Mapping
from typing import Any

import typer

from radhaz.links.mqtt import Message
from radhaz.ship.model import Ship
from radhaz.text import printable

_COLOURS = {
    "clear": "green",
    "caution": "yellow",
    "hazard": "red",
    "warning": "yellow",
    "alarm": "red",
}
_INDENT = len("000.0 s    alert  warning  ")


def _wrapped(text: str) -> str:
    """On a terminal a long text stays in its column. In a pipe each event stays on one line."""
    if not sys.stdout.isatty():
        return text
    width = max(30, shutil.get_terminal_size().columns - _INDENT - 1)
    return f"\n{' ' * _INDENT}".join(textwrap.wrap(text, width))


class Commentary:
    def __init__(self, ship: Ship, as_json: bool) -> None:
        self._areas = {area.id: area.label for area in ship.areas}
        self._as_json = as_json
        self._began_s = time.monotonic()
        self._told: dict[str, str] = {}
        self._alert_states: dict[str, str] = {}

    @property
    def rectified(self) -> set[str]:
        """The alerts whose cause has gone, and that nobody has acknowledged."""
        return {name for name, state in self._alert_states.items() if state == "rectified"}

    def begin(self, page: str, token: str, broker: str, broker_name: str, topics: str) -> None:
        self._began_s = time.monotonic()
        self._print(
            f"A simulated ship, the real daemon and {broker_name}, all on this computer.\n\n"
            f"  Page    {typer.style(page, bold=True)}\n"
            f"  Token   {token}\n"
            f"  MQTT    {broker}, topics {topics}\n\n"
            "The story repeats until you press Ctrl-C.",
            {"event": "start", "page": page, "token": token, "mqtt": broker, "broker": broker_name},
        )

    def step(self, say: str) -> None:
        self._print(f"\n{self._clock()}  {typer.style(say, bold=True)}", {"event": "step", "say": say})

    def heard(self, message: Message) -> None:
        """Tell each new level of an area, and each alert as it is raised or changes its priority."""
        _, _, kind, name = message.topic.split("/")
        entry = json.loads(message.payload) if message.payload else {"state": "normal"}
        if kind == "alert":
            self._alert_states[name] = entry["state"]
        if kind == "area":
            word, text = entry["level"], self._about_area(name, entry)
        elif entry["state"] in ("normal", "rectified"):
            self._told.pop(message.topic, None)
            return
        else:
            word, text = entry["priority"], f"{entry['title']}. {entry['description']}"
        if self._told.get(message.topic) != word:
            self._told[message.topic] = word
            styled = typer.style(f"{word:7}", fg=_COLOURS[word], bold=True)
            line = f"{self._clock()}    {kind:5}  {styled}  {_wrapped(printable(text))}"
            self._print(line, {"event": kind, "id": name} | entry)

    def _about_area(self, area_id: str, entry: Mapping[str, Any]) -> str:
        notes = [
            note
            for note, holds in (("not in use", not entry["active"]), ("assumed", entry["assumed"]))
            if holds
        ]
        text = self._areas[area_id] + (f" ({', '.join(notes)})" if notes else "")
        return f"{text}: {entry['advice']}" if entry["advice"] else text

    def _clock(self) -> str:
        return f"{time.monotonic() - self._began_s:5.1f} s"

    def _print(self, line: str, document: Mapping[str, object]) -> None:
        """`echo` flushes, and leaves out the colours in a pipe."""
        typer.echo(json.dumps(document) if self._as_json else line)
