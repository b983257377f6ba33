"""Equipment that answers lines on a wire."""

import re
import threading
from abc import ABC, abstractmethod
from typing import Self

from radhaz_sim.wires import Wire

_POLL_S = 0.02
_MAX_LINE_BYTES = 4096


class Responder(ABC):
    line_end = re.compile(rb"[\r\n]")

    def __init__(self, wire: Wire) -> None:
        self.url = wire.url
        self.heard = bytearray()
        """Every byte that it was sent."""
        self.silent = False
        """Switched off, with its cable still in."""
        self._wire = wire
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)

    @abstractmethod
    def answer(self, line: str) -> bytes:
        """Carry out one line, commands included, as the real thing would."""

    def unasked(self) -> bytes:
        """What it has to say by itself just now."""
        return b""

    def _serve(self) -> None:
        unfinished = b""
        while not self._stopping.is_set():
            data = self._wire.receive(_POLL_S)
            self.heard += data
            *lines, unfinished = self.line_end.split(unfinished[-_MAX_LINE_BYTES:] + data)
            if self.silent:
                continue
            answers = b"".join(self.answer(line.decode("latin-1")) for line in lines if line)
            if output := answers + self.unasked():
                self._wire.send(output)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._thread.join()
        self._wire.cut()
