"""The lines of a log, in whatever encoding it was saved."""

import codecs
from collections.abc import Iterable, Iterator
from itertools import chain

from radhaz.protocols.decoder import Rejected
from radhaz.protocols.lines import LineFramer
from radhaz.text import encoding_of

MAX_LINE_BYTES = 1 << 20

_SAMPLE_BYTES = 64


def log_lines(chunks: Iterable[bytes]) -> Iterator[bytes | Rejected]:
    """The lines of a log of any size, from its bytes in pieces of any size. Empty lines are left out."""
    framer = LineFramer(MAX_LINE_BYTES)
    for chunk in chain(_as_utf8(iter(chunks)), [b"\n"]):
        for line in framer.feed(chunk):
            # Logs that were joined end to end have a byte-order mark at each join.
            yield line if isinstance(line, Rejected) else line.removeprefix(codecs.BOM_UTF8)


def _as_utf8(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Only the wide encodings are converted: the rest agree on ASCII, and line noise must stay as it was."""
    head = b""
    while len(head) < _SAMPLE_BYTES and b"\n" not in head[:-1] and (chunk := next(chunks, None)) is not None:
        head += chunk
    encoding = encoding_of(head)
    if not encoding.startswith(("utf-16", "utf-32")):
        yield from chain([head], chunks)
        return
    for text in codecs.iterdecode(chain([head], chunks), encoding, "replace"):
        yield text.encode()
