"""What the two versions share: the secrets, the agent's address, and the values in an answer."""

import asyncio
import socket
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pyasn1.type import univ
from pysnmp.proto import rfc1902, rfc1905

from radhaz.errors import InputError
from radhaz.links.secrets import read_secret
from radhaz.protocols.devices.snmp import OidValues
from radhaz.ship.tables.inputs.snmp import SnmpInput

TRIES = 3
"""Within the input's stale time, so that a lost datagram is no lost link."""
_SHORTEST_PASSWORD = 8
"""RFC 3414, 11.2."""
_AUTHORIZATION_ERROR = 16
_ABSENT = (rfc1905.NoSuchObject, rfc1905.NoSuchInstance, rfc1905.EndOfMibView)


class SnmpSession(ABC):
    """It belongs to the loop that first uses it."""

    def __init__(self, section: SnmpInput) -> None:
        """Raises OSError."""
        self._section = section
        self._secrets = _secrets(section)
        self._host: str | None = None

    @abstractmethod
    async def get(self) -> OidValues:
        """Of the input's OIDs, those that the agent has. Raises OSError."""

    def close(self) -> None:  # noqa: B027
        """Frees whatever is kept between two GETs."""

    def is_outdated(self) -> bool:
        """Whether a secret has been changed since. Raises OSError."""
        return _secrets(self._section) != self._secrets

    async def _address(self) -> tuple[socket.AddressFamily, tuple[str, int]]:
        """A name means its IPv4 address."""
        host, port = self._section.agent
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        if self._host is None:
            self._host = str(
                (await asyncio.get_running_loop().getaddrinfo(host, port, family=family))[0][4][0]
            )
        return family, (self._host, port)

    def _forget_agent(self) -> None:
        """It may come back at another address."""
        self._host = None

    def _values(self, error_status: int, bindings: Sequence[tuple[Any, Any]]) -> OidValues:
        asked = self._section.oids
        if error_status == _AUTHORIZATION_ERROR:
            raise OSError("the agent denies access: it may want auth_protocol, priv_protocol or a context")
        if error_status:
            return dict.fromkeys(asked)
        return {
            str(oid): _plain(value)
            for oid, value in bindings
            if str(oid) in asked and not isinstance(value, _ABSENT)
        }


def _secrets(section: SnmpInput) -> list[bytes | None]:
    if section.username is None:
        return [_secret(section.community_file, "community")]
    return [
        section.auth_protocol and _secret(section.auth_password_file, "auth_password", _SHORTEST_PASSWORD),
        section.priv_protocol and _secret(section.priv_password_file, "priv_password", _SHORTEST_PASSWORD),
    ]


def _secret(file: str | None, name: str, shortest: int = 1) -> bytes:
    variable = f"RADHAZ_SNMP_{name.upper()}"
    try:
        secret = read_secret(Path(file) if file else None, variable)
    except InputError as error:
        raise OSError(str(error)) from None
    if secret is None:
        raise OSError(f"no {name.replace('_', ' ')} is given: put it in {name}_file or {variable}")
    if len(data := secret.encode(errors="surrogateescape")) < shortest:
        raise OSError(f"{file or variable}: an SNMP password has at least {shortest} characters")
    return data


def _plain(value: object) -> int | str | None:
    if isinstance(value, univ.Integer):
        return int(value)
    if isinstance(value, rfc1902.OctetString) and not isinstance(value, rfc1902.IpAddress):
        return bytes(value).decode(errors="replace")
    return None
