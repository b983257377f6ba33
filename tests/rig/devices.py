"""Devices' inputs at work: their sections, their decoders, their drivers, and Hamlib's real daemons."""

import asyncio
import select
import socket
import subprocess
import threading
from contextlib import contextmanager, suppress
from functools import cache

from pydantic import TypeAdapter

from radhaz.inputs.reading import read_input
from radhaz.protocols.catalogue import decoder_for
from radhaz.ship.tables.inputs.protocols import Input
from rig.daemon import until
from rig.nmea import readings
from rig.programs import free_port, need

PTT = {"transmitter": "vhf", "closed": "standby"}

_LEAST = {
    "rotctld": {"azimuth_from": "bow", "elevation_from": "horizon"},
    "signalk": {"url": "http://127.0.0.1:1"},
    "signalk-radar": {"url": "http://127.0.0.1:1"},
    "mqtt": {"url": "mqtt://127.0.0.1:1", "topic": "plc/state"},
    "modbus": {"contact": [PTT | {"line": 0}]},
    "gpio": {"url": "gpio:///simulated/gpiochip0", "contact": [PTT | {"line": 17}]},
    "serial-contacts": {"url": "serial:///simulated/tty", "contact": [PTT | {"line": "cts"}]},
}


@cache
def _inputs():
    return TypeAdapter(Input)


def device(protocol, **keys):
    """The section of an input, with the least that it needs for whatever is not given."""
    table = {"id": "device", "protocol": protocol, "url": "tcp://127.0.0.1:1"} | _LEAST.get(protocol, {})
    return _inputs().validate_python(table | keys)


def decode(protocol, data, **keys):
    return decoder_for(device(protocol, **keys)).feed(data)


def values(messages, quantity, subject=None):
    return [each.value for each in readings(messages) if (each.quantity, each.subject) == (quantity, subject)]


class Reader:
    """The real driver and decoder of one input, on a thread of their own."""

    def __init__(self, protocol, **keys):
        self.section = device(protocol, **keys)
        self.chunks = []
        self.messages = []
        self.causes = []
        self._decoder = decoder_for(self.section)

    def received(self, data, sender=""):
        self.chunks.append(data)
        self.messages += self._decoder.feed(data, sender)

    def lost(self, cause):
        self._decoder.reset()
        self.causes.append(cause)

    def values(self, quantity, subject=None):
        return values(self.messages, quantity, subject)

    def hears(self, subject=None, **expected):
        """Wait until each of these is the last that was told."""

        def last():
            assert self._thread.is_alive(), "the driver raised"
            return {key: told[-1] for key in expected if (told := self.values(key, subject))}

        try:
            until(lambda: last() == expected)
        except AssertionError:
            raise AssertionError(f"heard {last()}, not {expected}; lost for {self.causes[-1:]}") from None

    def loses(self, words="", *, since=None):
        """Wait for a failure whose cause has these words: a new one, or one after the first `since`."""
        since = len(self.causes) if since is None else since
        try:
            until(lambda: any(words in cause for cause in self.causes[since:]))
        except AssertionError:
            raise AssertionError(f"not lost for {words!r}, but {self.causes[-1:]}") from None

    def _run(self):
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner, suppress(asyncio.CancelledError):
            runner.get_loop().run_until_complete(self._task)

    def __enter__(self):
        self._loop = asyncio.new_event_loop()
        self._task = self._loop.create_task(read_input(self.section, self))
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._loop.call_soon_threadsafe(self._task.cancel)
        self._thread.join()


class Hamlib:
    """Debian's rigctld or rotctld."""

    def __init__(self, program, *arguments, port=None):
        self.port = port or free_port()
        self.url = f"tcp://127.0.0.1:{self.port}"
        self._command = [need(program), "-T", "127.0.0.1", "-t", str(self.port), *map(str, arguments)]

    def command(self, line):
        """As the radio's own software would, on a connection of its own."""
        self._client.sendall(f"{line}\n".encode())
        return self._client.recv(1024).decode().strip()

    def _connect(self):
        assert self.process.poll() is None, f"{self._command} ended"
        with suppress(OSError):
            return socket.create_connection(("127.0.0.1", self.port), timeout=30)

    def __enter__(self):
        self.process = subprocess.Popen(self._command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        try:
            self._client = until(self._connect, "Hamlib to listen")
        except BaseException:
            self.process.kill()
            raise
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self._client.close()


@contextmanager
def tapped(server_port):
    """A relay to a server on loopback. Yields its port, and all that each connection has sent through it."""
    sent, peers, records = [], {}, {}
    stopping = threading.Event()

    def turn(listener):
        for ready in select.select([listener, *peers], [], [], 0.02)[0]:
            if ready is listener:
                client, server = listener.accept()[0], socket.create_connection(("127.0.0.1", server_port))
                peers.update({client: server, server: client})
                sent.append(records.setdefault(client, bytearray()))
            elif ready in peers:
                data = b""
                with suppress(OSError):
                    data = ready.recv(65536)
                    records.get(ready, bytearray()).extend(data)
                    peers[ready].sendall(data)
                if not data:
                    peers.pop(other := peers.pop(ready)).close()
                    other.close()

    def relay(listener):
        while not stopping.is_set():
            turn(listener)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=relay, args=(listener,), daemon=True)
        thread.start()
        try:
            yield listener.getsockname()[1], sent
        finally:
            stopping.set()
            thread.join()
            for end in peers:
                end.close()
