"""Writes what the pipeline is given to a file, within a size limit and without ever waiting for the disk."""

import asyncio
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal, NoReturn

from radhaz.links.retry import describe
from radhaz.outputs.worker import Worker
from radhaz.pipeline.recording import SIGNATURE, encode_record
from radhaz.pipeline.stimuli import Started, Stimulus
from radhaz.ship.tables.services import Recording

MAX_UNWRITTEN_BYTES = 4_000_000
WRITE_EVERY_S = 0.25
RETRY_S = 5.0

TakeStock = Callable[[float, Literal["rotation", "gap"]], Started]


class Recorder:
    """The limit is shared by two files: when PATH is half of it, PATH becomes PATH.1."""

    def __init__(
        self, section: Recording, take_stock: TakeStock, report: Callable[[str | None], None]
    ) -> None:
        self._path = Path(section.path)
        self._file_limit = int(section.max_mb * 1e6 / 2)
        self._take_stock = take_stock
        self._report = report
        self._worker = Worker("recording")
        self._unwritten = [bytearray()]
        """A new file starts before each part but the first."""
        self._size = _size_of(self._path)
        self._failure: str | None = None
        self._has_gap = False

    def add(self, stimulus: Stimulus) -> None:
        """Call it before the pipeline takes the stimulus, so that stock is taken at the right place."""
        if self._failure is not None:
            return
        if sum(map(len, self._unwritten)) > MAX_UNWRITTEN_BYTES:
            self._fail("the disk cannot keep up")
            return
        line = encode_record(stimulus)
        head = encode_record(self._take_stock(stimulus.at_s, "gap")) if self._has_gap else b""
        self._has_gap = False
        if self._size and self._size + len(head) + len(line) > self._file_limit:
            if not head and not isinstance(stimulus, Started):
                head = encode_record(self._take_stock(stimulus.at_s, "rotation"))
            self._unwritten.append(bytearray())
            self._size = 0
        if len(head) + len(line) > self._file_limit:
            self._fail("max_mb is too small for this ship file")
            return
        self._unwritten[-1] += head + line
        self._size += len(head) + len(line)

    async def run(self) -> NoReturn:
        while True:
            await asyncio.sleep(WRITE_EVERY_S)
            await self.flush()
            if self._failure is not None:
                await asyncio.sleep(RETRY_S)
                self._size = await self._worker.do(partial(_size_of, self._path))
                self._failure, self._has_gap = None, True

    async def flush(self) -> None:
        parts, self._unwritten = self._unwritten, [bytearray()]
        if not any(parts):
            return
        try:
            await self._worker.do(partial(_append, self._path, parts))
        except OSError as error:
            self._unwritten = [bytearray()]
            self._fail(describe(error))
        if self._failure is None:
            self._report(None)

    def _fail(self, cause: str) -> None:
        self._failure = cause
        self._report(cause)


def _size_of(path: Path) -> int:
    """With room for the line end that a cut line lacks."""
    try:
        size = path.stat().st_size
    except OSError:
        return 0
    return size and size + 1


def _append(path: Path, parts: list[bytearray]) -> None:
    """The file is opened afresh each time, so a user may move or delete it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    for index, part in enumerate(parts):
        if index:
            path.replace(path.with_name(f"{path.name}.1"))
        with path.open("a+b") as file:
            size = os.fstat(file.fileno()).st_size
            if not SIGNATURE.startswith(os.pread(file.fileno(), len(SIGNATURE), 0)):
                raise OSError(f"{path} is some other file, and is left alone")
            if not size and part and not part.startswith(SIGNATURE):
                raise OSError(f"{path} was taken away")
            if size and os.pread(file.fileno(), 1, size - 1) != b"\n":
                file.write(b"\n")
            file.write(part)
