"""Opening a log, a capture or a recording, however it was packed."""

import os
import sys
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader
from pathlib import Path

from radhaz.errors import InputError
from radhaz.protocols.logs.compression import unpacked
from radhaz.protocols.logs.entry import Remarks
from radhaz.text import printable

STDIN = "-"

_CHUNK_BYTES = 1 << 16
_ZIP = b"PK\x03\x04"


@contextmanager
def open_log(name: str, remarks: Remarks, progress: str = "") -> Iterator[Iterator[bytes]]:
    """Its unpacked bytes, as they come. Any InputError in the block is given the file's name.

    With `progress`, a terminal shows a bar under that title.
    """
    try:
        # To open a port as a file would leave RTS and DTR raised, which can key a radio.
        if os.path.realpath(name).startswith("/dev/tty"):
            raise InputError(f"is a serial port; write serial://{name}?baud=4800")
        with open(0 if name == STDIN else name, "rb") as file, ExitStack() as stack:  # noqa: PTH123
            is_file = name != STDIN and Path(name).is_file()
            chunks = _zipped(file) if is_file and file.peek().startswith(_ZIP) else _as_they_come(file)
            if progress and is_file and sys.stderr.isatty():
                chunks = _with_a_bar(chunks, file, progress, stack)
            yield unpacked(chunks, remarks)
    except InputError as error:
        raise InputError(f"{printable(name)}: {error}") from None
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(printable(f"{name}: cannot be read: {error.strerror or error}")) from None


def print_remarks(name: str, remarks: Remarks) -> None:
    for remark, count in remarks.items():
        print(printable(f"{name}: {remark} ({count})"), file=sys.stderr)


def _as_they_come(file: BufferedReader) -> Iterator[bytes]:
    """With our output flushed before each wait, so that a pipe is followed live."""
    while chunk := file.read1(_CHUNK_BYTES):
        yield chunk
        sys.stdout.flush()


def _zipped(file: BufferedReader) -> Iterator[bytes]:
    try:
        with zipfile.ZipFile(file) as archive:
            names = [
                each for each in archive.namelist() if not each.endswith("/") and "__MACOSX/" not in each
            ]
            if "[Content_Types].xml" in names or "mimetype" in names:
                raise InputError("is a spreadsheet or a document, not a log; save it as CSV or as text")
            if len(names) != 1:
                raise InputError(f"is a zip archive of {len(names)} files; unpack it, and give one of them")
            with archive.open(names[0]) as member:
                while chunk := member.read(_CHUNK_BYTES):
                    yield chunk
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError):
        raise InputError("is a zip archive that is damaged or locked, or packed in a rare way") from None


def _with_a_bar(
    chunks: Iterator[bytes], file: BufferedReader, title: str, stack: ExitStack
) -> Iterator[bytes]:
    from rich.console import Console
    from rich.progress import Progress

    # Events scroll above the bar only if they go to the terminal too; a pipe must get them untouched.
    bar = Progress(console=Console(stderr=True, soft_wrap=True), redirect_stdout=sys.stdout.isatty())
    task = stack.enter_context(bar).add_task(title, total=os.fstat(file.fileno()).st_size)
    for chunk in chunks:
        bar.update(task, completed=file.tell())
        yield chunk
