"""Compressed logs, known by their first bytes and unpacked in bounded memory."""

import bz2
import lzma
import re
import sys
import zlib
from collections.abc import Generator, Iterable, Iterator
from itertools import chain
from typing import Protocol

from radhaz.errors import InputError
from radhaz.protocols.logs.entry import Remarks, peek

_SIGNATURE = re.compile(
    rb"(?P<gzip>\x1f\x8b\x08)|(?P<bzip2>BZh[1-9])|(?P<xz>\xfd7zX)|(?P<zstd>\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)"
)
_SIGNATURE_BYTES = 4
_STEP_BYTES = 1 << 14
"""Unpacked at a time, and so the most that is lost ahead of a damaged place."""
_MAX_XZ_MEMORY = 128 << 20


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...

    @property
    def unused_data(self) -> bytes: ...

    def decompress(self, data: bytes, /, max_length: int) -> bytes: ...


def compression_of(head: bytes) -> str | None:
    found = _SIGNATURE.match(head)
    return found.lastgroup if found else None


def unpacked(chunks: Iterable[bytes], remarks: Remarks) -> Iterator[bytes]:
    """Files may have been joined end to end, and the last may be plain, as a rotated log's is.

    One that is still being written has no end, and is read as far as it goes. Raises InputError for damage,
    once all before it has been given.
    """
    head, rest = peek(chunks, _SIGNATURE_BYTES)
    while name := compression_of(head):
        unused = yield from _unpack_one(name, rest)
        if unused is None:
            remarks[f"{name} stream ends early, and was read as far as it goes"] += 1
            return
        head, rest = peek(chain([unused], rest), _SIGNATURE_BYTES)
    yield from rest


def _unpack_one(name: str, chunks: Iterator[bytes]) -> Generator[bytes, None, bytes | None]:
    """Returns what followed the stream's end in its last chunk, or None if it had no end."""
    decompressor, damage = _decompressor(name)
    for chunk in chunks:
        while True:
            try:
                data = decompressor.decompress(chunk, _STEP_BYTES)
            except damage:
                raise InputError(f"is compressed with {name}, and damaged") from None
            yield data
            if decompressor.eof:
                return decompressor.unused_data
            # zlib hands back the input that it has not reached; the others keep it.
            chunk = getattr(decompressor, "unconsumed_tail", b"")
            if not chunk and not data:
                break
    return None


def _decompressor(name: str) -> tuple[_Decompressor, type[Exception]]:
    match name:
        case "gzip":
            return zlib.decompressobj(16 + zlib.MAX_WBITS), zlib.error
        case "bzip2":
            return bz2.BZ2Decompressor(), OSError
        case "xz":
            return lzma.LZMADecompressor(memlimit=_MAX_XZ_MEMORY), lzma.LZMAError
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        import backports.zstd as zstd
    return zstd.ZstdDecompressor(), zstd.ZstdError
