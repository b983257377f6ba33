"""Finding the sentence in a line: behind time stamps, TAG blocks, IEC 61162-450 headers and noise."""

import re
from typing import NamedTuple

from radhaz.protocols.decoder import NOISE, Rejected
from radhaz.protocols.lines import LineFramer
from radhaz.protocols.nmea.checksum import checksum

BAD_CHECKSUM = Rejected("bad_checksum")
NO_CHECKSUM = Rejected("no_checksum")

TSS1 = "TSS1"

_SENTENCE = re.compile(
    rb"[$!](?P<body>(?P<address>[A-Z][A-Z0-9]{2,9}+)(?:,[^*]*+)?)(?:\*(?P<checksum>.{0,2}))?", re.DOTALL
)
_TSS1 = re.compile(rb":[0-9A-Fa-f]{6} [ -]\d{4}[!-~][ -]\d{4} [ -]\d{4}\Z")
_TAG_BLOCK = re.compile(rb"\\([^\\*]*+)\*([0-9A-Fa-f]{1,2})\\")
_SOURCE = re.compile(rb"(?:^|,)s:([\w.-]{1,32})(?:,|$)")
_TAG_TIME = re.compile(rb"(?:^|,)c:(0*[1-9][\d.]{0,23})(?:,|$)")
"""A gateway that has no clock writes 0."""
_HEX = re.compile(rb"[0-9A-Fa-f]+")
_UNPRINTABLE = re.compile(rb"[^\t -~]")
DATAGRAM_HEADER = b"UdPbC\0"


class SentenceFramer(LineFramer):
    """A checksum ends a sentence too, since many senders put no line end in a datagram."""

    line = re.compile(rb"[^\r\n$!]*+[$!][^\r\n*]*+\*[0-9A-Fa-f]{2}|[^\r\n]*+[\r\n]")
    resume = re.compile(rb"[\r\n$]")


class Sentence(NamedTuple):
    address: str
    """Such as HEHDT or PASHR."""
    body: str
    """From the address to the last field; for TSS1, all of it."""
    checksum_digits: int
    """0 if it has no checksum. One that it has is right."""
    source: str = ""
    """From its TAG block."""
    tag_time: str = ""
    """The same."""


def unwrap(line: bytes) -> list[Sentence | Rejected]:
    """The line's sentence, if it has one, and whatever was wrong with it or came before it."""
    line = line.rstrip()
    # A comment in a log, or the fields that some loggers add after a checksum.
    if not line or line.startswith((b"#", b",")):
        return []
    start, sentence = _find(line)
    if start == 0:
        return [sentence]
    prefix = line[:start].replace(DATAGRAM_HEADER, b"")
    if isinstance(sentence, Rejected):
        is_only_tags = sentence is NOISE and not _TAG_BLOCK.sub(b"", prefix)
        return [] if is_only_tags else [sentence]
    for tags, written in _TAG_BLOCK.findall(prefix):
        if checksum(tags) != int(written, 16):
            return [BAD_CHECKSUM]
        if source := _SOURCE.search(tags):
            sentence = sentence._replace(source=source[1].decode())
        if time := _TAG_TIME.search(tags):
            sentence = sentence._replace(tag_time=time[1].decode())
    is_damaged = _UNPRINTABLE.search(prefix) or b"$" in prefix
    return [NOISE, sentence] if is_damaged else [sentence]


def _find(line: bytes) -> tuple[int, Sentence | Rejected]:
    """Where the sentence starts. If the first is unsound, a lost line end may have joined another to it."""
    first = _SENTENCE.search(line)
    if first is None:
        if tss1 := _TSS1.search(line):
            return tss1.start(), Sentence(TSS1, tss1[0].decode(), 0)
        return len(line), NOISE
    sentence = _checked(first)
    if isinstance(sentence, Rejected):
        last = _SENTENCE.match(line, max(line.rfind(b"$"), line.rfind(b"!")))
        if last and last.start() > first.start() and isinstance(later := _checked(last), Sentence):
            return last.start(), later
    return first.start(), sentence


def _checked(match: re.Match[bytes]) -> Sentence | Rejected:
    body, written = match["body"], match["checksum"]
    if written is None:
        if match.end() < len(match.string) or _UNPRINTABLE.search(body) or b"$" in body:
            return NOISE
        written = b""
    # Some talkers drop a leading zero. The whole value is still compared, so it is as good a check.
    elif not _HEX.fullmatch(written) or int(written, 16) != checksum(body):
        return BAD_CHECKSUM
    return Sentence(match["address"].decode(), body.decode("latin-1"), len(written))
