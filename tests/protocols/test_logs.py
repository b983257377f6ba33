import codecs
from itertools import chain, islice, repeat

import pytest

from radhaz.protocols.decoder import Rejected
from radhaz.protocols.logs.lines import log_lines
from radhaz.protocols.logs.stamps import split_stamp

HDT = b"$HEHDT,90.0,T*16"
NOON_S = 1_268_654_400  # date -u -d '2010-03-15 12:00' +%s
LOG = f"# Zeus²\r\n2010-03-15T12:00:00Z {HDT.decode()}\r\n\r\n{HDT.decode()}"


@pytest.mark.parametrize(
    "stamp",
    [
        b"2010-03-15T12:00:00.25Z ",
        b"2010-03-15T14:00:00,250+02:00\t",
        b"[2010-03-15 12:00:00.250] ",
        b"10+074:12:00:00.250 ",
        b"03/15/2010,12:00:00.250,",
        b"1268654400.25 ",
        b"1268654400250;",
        b'"2010-03-15T12:00:00.25Z",',
    ],
)
def test_each_loggers_stamp_gives_the_same_time(stamp):
    assert split_stamp(stamp + HDT) == (NOON_S + 0.25, HDT)


@pytest.mark.parametrize("tags", [b"\\c:1268654400*55\\", b"\\s:HE0001,c:1268654400000*0C\\"])
def test_a_tag_block_gives_the_time_and_stays_on_its_line(tags):
    assert split_stamp(tags + HDT) == (NOON_S, tags + HDT)


@pytest.mark.parametrize("prefix", [b"", b"2010-13-45T12:00:00Z ", b"15/03/2010,12:00:00,", b"12 "])
def test_a_line_with_no_readable_stamp_keeps_its_sentence(prefix):
    assert split_stamp(prefix + HDT) == (None, prefix + HDT)


@pytest.mark.parametrize("size", [1, 7, 4096])
@pytest.mark.parametrize(
    "data",
    [
        *(LOG.encode(name) for name in ("utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-32")),
        codecs.BOM_UTF16_BE + LOG.encode("utf-16-be"),
    ],
)
def test_a_log_reads_the_same_however_it_was_saved(data, size):
    comment, *lines = log_lines(data[start : start + size] for start in range(0, len(data), size))
    assert comment.startswith(b"# Zeus")
    assert lines == [b"2010-03-15T12:00:00Z " + HDT, HDT]


def test_a_log_that_opens_with_the_zeros_of_a_power_cut_is_not_taken_for_utf_16():
    assert list(log_lines([b"\0\n" + HDT + b"\n"]))[-1] == HDT


def test_an_endless_log_is_streamed():
    chunks = chain([codecs.BOM_UTF16_LE], repeat(f"{HDT.decode()}\n".encode("utf-16-le")))
    assert list(islice(log_lines(chunks), 3)) == [HDT] * 3


def test_an_endless_line_is_rejected_and_the_log_goes_on():
    chunks = chain(repeat(b"x" * 65_536, 40), [b"\n" + HDT])
    assert list(log_lines(chunks)) == [Rejected("too_long"), HDT]
