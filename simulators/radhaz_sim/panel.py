"""A bridge alarm panel. It keeps its own list from the sentences it gets, as a real one must.

with TcpServer() as wire, Panel(wire) as panel:
    ...
    panel.command("A", panel.alerts[0])
"""

import re
import socket
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

from radhaz_sim.dialects import datagram_450
from radhaz_sim.nmea import sentence
from radhaz_sim.wires import LOOPBACK, Wire

_TALKER = "CA"
_POLL_S = 0.02
_SENTENCE = re.compile(rb"\$([^*]*)\*..\r\n")
_ESCAPE = re.compile(r"\^([0-9A-F]{2})")
_OLD_STATES = {("A", "V"): "V", ("A", "A"): "A", ("V", "V"): "U", ("V", "A"): "N"}


@dataclass(frozen=True)
class Listed:
    """One line of the display. From ALR it has only a number, a state and a title."""

    number: int
    state: str
    title: str
    mnemonic: str = ""
    instance: int = 0
    priority: str = ""
    revision: int = 0
    description: str = ""


class NetworkPort(Wire):
    """The panel's place on an IEC 61162-450 network. With a group it joins that; without, it replies."""

    def __init__(self, port: int = 0, group: str | None = None) -> None:
        self.port, self._group = port, group
        self._socket: socket.socket | None = None
        self._peer: tuple[str, int] | None = None
        self.plug()

    @property
    def url(self) -> str:
        if self._group:
            return f"udp://{self._group}:{self.port}?interface={LOOPBACK}"
        return f"udp://{LOOPBACK}:{self.port}"

    @property
    def connected(self) -> bool:
        return self._socket is not None

    def send(self, data: bytes) -> None:
        if self._socket is not None and self._peer is not None:
            with suppress(OSError):
                self._socket.sendto(datagram_450(f"{_TALKER}0001", data), self._peer)

    def cut(self) -> None:
        if self._socket is not None:
            self._socket.close()
            self._socket = None

    def plug(self) -> None:
        if self._socket is not None:
            return
        self._socket = opened = socket.socket(type=socket.SOCK_DGRAM)
        opened.setblocking(False)
        if self._group:
            loopback = socket.inet_aton(LOOPBACK)
            opened.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            opened.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, loopback)
            opened.setsockopt(
                socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, socket.inet_aton(self._group) + loopback
            )
        opened.bind((self._group or LOOPBACK, self.port))
        self.port = opened.getsockname()[1]
        self._peer = (self._group, self.port) if self._group else None

    def _read(self) -> bytes:
        if self._socket is not None:
            with suppress(OSError):
                data, sender = self._socket.recvfrom(2048)
                self._peer = self._peer if self._group else sender
                # As on a real network, a datagram without its header and source is not listened to.
                return data if re.match(rb"UdPbC\0\\([^\\]*,)?s:\w{6}[,*]", data) else b""
        return b""


class Panel:
    def __init__(self, wire: Wire, heartbeat_s: float | None = None) -> None:
        self.heartbeat_s = heartbeat_s
        """How often it sends HBT; None for never. It can be changed while it runs."""
        self.received: list[bytes] = []
        """Every sound sentence, whole."""
        self.heard_heartbeat_at_s: float | None = None
        """On time.monotonic()."""
        self._wire = wire
        self._list: dict[tuple[int, int], Listed] = {}
        self._cyclic: dict[tuple[int, int], tuple[str, int]] = {}
        self._lock = threading.RLock()
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)

    @property
    def alerts(self) -> list[Listed]:
        with self._lock:
            return list(self._list.values())

    @property
    def is_sounding(self) -> bool:
        return any(alert.state == "V" for alert in self.alerts)

    def command(self, letter: str, alert: Listed | None = None) -> None:
        """ACN: A acknowledges, S silences, O takes over, Q asks for a repeat. No alert means all."""
        which = f"{alert.mnemonic},{alert.number},{alert.instance}" if alert else ",0,0"
        self._send(f"ACN,,{which},{letter},C")

    def acknowledge_old_style(self, alert: Listed) -> None:
        self._send(f"ACK,{alert.number:03}")

    def restart(self) -> None:
        """Lose power: the cable is out for a moment, and the list is gone."""
        with self._lock:
            self._wire.cut()
            self._list.clear()
            self._wire.plug()

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._thread.join()

    def _send(self, rest: str) -> None:
        with self._lock:
            self._wire.send(sentence(_TALKER + rest))

    def _serve(self) -> None:
        unfinished, beats, beat_at_s = b"", 0, 0.0
        while not self._stop.is_set():
            with self._lock:
                data = self._wire.receive()
                *lines, unfinished = (unfinished + data).split(b"\n")
                for line in lines:
                    self._take_line(line + b"\n")
            if self.heartbeat_s is not None and time.monotonic() - beat_at_s >= self.heartbeat_s:
                self._send(f"HBT,{self.heartbeat_s:g},A,{beats % 10}")
                beats, beat_at_s = beats + 1, time.monotonic()
            if not data:
                self._stop.wait(_POLL_S)

    def _take_line(self, line: bytes) -> None:
        found = _SENTENCE.search(line)
        if found is None or not found[1].isascii() or sentence(found[1].decode()) != found[0]:
            return
        address, *fields = found[1].decode().split(",")
        if address.startswith(_TALKER):
            return
        self.received.append(found[0])
        if address.endswith("HBT"):
            self.heard_heartbeat_at_s = time.monotonic()
        elif address.endswith("ALF"):
            self._take_alf(fields)
        elif address.endswith("ALC"):
            self._take_alc(fields)
        elif address.endswith("ALR") and fields[1]:
            self._show(Listed(int(fields[1]), _OLD_STATES[fields[2], fields[3]], _unescaped(fields[4])))
        elif address.endswith("ALR"):
            self._list.clear()

    def _take_alf(self, fields: list[str]) -> None:
        _, part, _, _, _, priority, state, mnemonic, number, instance, revision, _, text = fields
        key = int(number), int(instance)
        if part == "1":
            self._show(Listed(key[0], state, _unescaped(text), mnemonic, key[1], priority, int(revision)))
        elif key in self._list:
            self._list[key] = replace(self._list[key], description=_unescaped(text))

    def _take_alc(self, fields: list[str]) -> None:
        """Drop what the source no longer lists, and ask for what is new or has changed."""
        total, part, _, _, *entries = fields
        if int(part) == 1:
            self._cyclic = {}
        for mnemonic, number, instance, revision in zip(*[iter(entries)] * 4, strict=True):
            self._cyclic[int(number), int(instance)] = mnemonic, int(revision)
        if part == total:
            self._list = {key: alert for key, alert in self._list.items() if key in self._cyclic}
            for key, (mnemonic, latest) in self._cyclic.items():
                if key not in self._list or self._list[key].revision != latest:
                    self.command("Q", Listed(key[0], "", "", mnemonic, key[1]))

    def _show(self, alert: Listed) -> None:
        self._list[alert.number, alert.instance] = alert
        if alert.state == "N":
            del self._list[alert.number, alert.instance]


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
