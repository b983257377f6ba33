"""Debian's snmpd on loopback, and a relay that can damage its answers."""

import os
import select
import socket
import subprocess
import threading
from contextlib import contextmanager

from rig.daemon import until
from rig.programs import free_port, need


@contextmanager
def snmpd(folder, *directives, port=None):
    """Yields its port. It reads and keeps nothing outside `folder`, so a second one there is a restart."""
    port = port or free_port(socket.SOCK_DGRAM)
    settings, log = folder / "agent.conf", folder / "agent.log"
    settings.write_text("\n".join([f"agentaddress udp:127.0.0.1:{port}", *directives, ""]))
    log.write_text("")
    modules = "override,vacm_conf,usmConf"
    command = [need("snmpd"), "-f", "-C", "-c", settings, "-I", modules, "-Lf", log]
    environment = os.environ | {"SNMP_PERSISTENT_DIR": str(folder / "kept"), "MIBS": ""}
    with subprocess.Popen(command, env=environment) as agent:
        try:
            until(lambda: "NET-SNMP version" in log.read_text(), "snmpd to listen")
            yield port
        finally:
            agent.terminate()


class Relay:
    """Between one client and an agent. Each answer becomes the datagrams that `alter` makes of it."""

    def __init__(self, agent_port):
        self.requests = []
        self.alter = lambda answer: [answer]
        self._agent = ("127.0.0.1", agent_port)
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.bind(("127.0.0.1", 0))
        self.port = self._socket.getsockname()[1]
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def _run(self):
        client = None
        while not self._stopping.is_set():
            if select.select([self._socket], [], [], 0.02)[0]:
                data, sender = self._socket.recvfrom(65535)
                if sender != self._agent:
                    client = sender
                    self.requests.append(data)
                    self._socket.sendto(data, self._agent)
                else:
                    for datagram in self.alter(data):
                        self._socket.sendto(datagram, client)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._thread.join()
        self._socket.close()
