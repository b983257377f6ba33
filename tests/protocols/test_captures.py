"""pcap and pcapng files, down to the datagrams and streams that a program on board would have received."""

import struct
from collections import Counter
from functools import partial
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fuzz.logs import SEEDS, capture
from radhaz.protocols.logs.reading import read_log
from rig.captures import LINK_HEADERS, SOCKETCAN, pcap, pcapng, tcp, udp

NOON_S = 1_772_452_800.25
HDT = b"$HEHDT,90.0,T*16\r\n"


def read(data):
    remarks = Counter()
    return list(read_log([data], remarks)), " ".join(remarks)


def payloads(packets, step_s=0.001):
    entries, remarks = read(pcap((NOON_S + step_s * count, each) for count, each in enumerate(packets)))
    return [each.data for each in entries], remarks


@pytest.mark.parametrize("link", LINK_HEADERS)
@pytest.mark.parametrize(
    "write",
    [
        pcap,
        partial(pcap, order=">", ticks=10**9),
        pcapng,
        partial(pcapng, order=">", resolution=0x80 | 10),
    ],
)
def test_every_form_of_capture_gives_the_datagram_with_its_time_and_ends(write, link):
    link_type, header = LINK_HEADERS[link]
    padding = bytes(6)
    (entry,), remarks = read(write([(NOON_S, header + udp(HDT)[0] + padding)], link_type))
    assert (entry.time_s, entry.data, remarks) == (pytest.approx(NOON_S, abs=1e-6), HDT, "")
    assert entry.flow == ("udp", ("10.0.0.2", 4000), ("10.0.0.255", 10110))


@settings(max_examples=40)
@given(st.lists(st.binary(max_size=200), min_size=1, max_size=4), st.randoms(use_true_random=True))
def test_fragments_in_any_order_give_their_datagrams(datagrams, chance):
    packets = [each for ident, data in enumerate(datagrams) for each in udp(data, ident=ident, size=24)]
    chance.shuffle(packets)
    received, remarks = payloads(packets)
    assert (sorted(received), remarks) == (sorted(datagrams), "")


def test_fragments_that_were_captured_twice_are_no_loss():
    assert payloads(each for each in udp(HDT, size=8) for _ in range(2)) == ([HDT], "")


@pytest.mark.parametrize("lost", range(3))
def test_a_datagram_that_lacks_a_fragment_is_not_mended_with_the_next_of_its_id(lost):
    old, new = udp(b"o" * 40, source="10.0.0.2:1", size=16), udp(b"n" * 40, source="10.0.0.2:2", size=16)
    del old[lost]
    received, remarks = payloads(old + new)
    assert received == ([b"n" * 40] if lost else [])
    assert "skipped" in remarks


@settings(max_examples=40)
@given(
    st.binary(min_size=1, max_size=100),
    st.sampled_from([1, 2**31 - 9, 2**32 - 9]),
    st.randoms(use_true_random=True),
)
def test_a_tcp_stream_comes_once_and_in_order_however_it_was_sent_again(data, first, chance):
    cuts = sorted({0, len(data), *chance.choices(range(len(data)), k=6)})
    spans = [*pairwise(cuts), *(sorted(chance.sample(cuts, 2)) for _ in range(3))]
    chance.shuffle(spans)
    segments = [tcp(data[start:end], first + start) for start, end in spans]
    received, remarks = payloads([tcp(b"", first - 1, flags=0x12), *segments])
    assert (b"".join(received), remarks) == (data, "")


def test_a_gap_in_a_tcp_stream_does_not_splice_two_lines_into_one():
    received, remarks = payloads([tcp(b"$HEHDT,1", 0), tcp(b"0.0,T\r\n", 500), tcp(HDT, 507)], step_s=3)
    assert b"".join(received).splitlines() == [b"$HEHDT,1\0", b"0.0,T", HDT.strip()]
    assert "gaps" in remarks


def test_a_packet_that_the_snapshot_length_cut_is_not_passed_on():
    received, remarks = payloads([udp(HDT)[0][:-4], tcp(HDT, 0)[:-4], udp(HDT * 9, size=80)[0][:-4]])
    assert received == []
    assert "tcpdump -s 0" in remarks


@pytest.mark.parametrize("write", [pcap, pcapng])
def test_a_capture_that_was_copied_while_it_ran_is_read_as_far_as_it_goes(write):
    entries, remarks = read(write([(NOON_S, udp(HDT)[0])] * 3)[:-9])
    assert len(entries) == 2
    assert "ends in the middle" in remarks


def test_a_length_of_gigabytes_is_damage_and_is_not_waited_for():
    entries, remarks = read(pcap([(NOON_S, udp(HDT)[0])]) + struct.pack("<4I", 1, 0, 2**31, 2**31))
    assert len(entries) == 1
    assert "damaged" in remarks


def test_a_link_that_cannot_be_read_is_named():
    assert "link type 127" in read(pcap([(NOON_S, bytes(60))], 127))[1]


def test_frames_captured_on_a_can_bus_come_as_candump_writes_them():
    frames = ["8DF11923 08000000 00FF7F1000E803FF", "00000123 01000000 00", "A0000004 08000000 00"]
    (entry,), _ = read(pcap([(NOON_S, bytes.fromhex(each)) for each in frames], SOCKETCAN))
    assert entry.data == b"(1772452800.250000) can0 0DF11923#00FF7F1000E803FF\n"


@settings(max_examples=150)
@given(
    st.sampled_from(SEEDS["capture"]), st.dictionaries(st.integers(4, 999), st.integers(0, 255), max_size=6)
)
def test_no_damage_breaks_the_reader(seed, changes):
    damaged = bytearray(seed)
    for place, value in changes.items():
        damaged[place % len(seed)] = value
    assert capture(bytes(damaged)) or changes
