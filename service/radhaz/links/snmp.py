"""SNMP GET through pysnmp. No other operation is imported, so none can be sent.

gufo-snmp is far lighter, but version 0.13 takes a version 3 answer whose signature is wrong.
"""

import asyncio
import socket
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pyasn1.type import univ
from pysnmp.entity import config
from pysnmp.hlapi.v3arch.asyncio import (
    CommunityData,
    ContextData,
    ObjectIdentity,
    ObjectType,
    SnmpEngine,
    Udp6TransportTarget,
    UdpTransportTarget,
    UsmUserData,
    get_cmd,
)
from pysnmp.proto import errind, rfc1902, rfc1905
from pysnmp.proto.mpmod.rfc3412 import SnmpV3MessageProcessingModel
from pysnmp.proto.secmod.rfc3414 import SnmpUSMSecurityModel

from radhaz.errors import InputError
from radhaz.links.secrets import read_secret
from radhaz.ship.tables.inputs.snmp import SnmpInput

_TRIES = 3
"""Within the input's stale time, so that a lost datagram is no lost link."""
_SHORTEST_PASSWORD = 8
"""RFC 3414, 11.2."""

_AUTH_PROTOCOLS = {
    None: config.USM_AUTH_NONE,
    "md5": config.USM_AUTH_HMAC96_MD5,
    "sha": config.USM_AUTH_HMAC96_SHA,
    "sha224": config.USM_AUTH_HMAC128_SHA224,
    "sha256": config.USM_AUTH_HMAC192_SHA256,
    "sha384": config.USM_AUTH_HMAC256_SHA384,
    "sha512": config.USM_AUTH_HMAC384_SHA512,
}
# The longer keys are extended as Net-SNMP does it.
_PRIV_PROTOCOLS = {
    None: config.USM_PRIV_NONE,
    "des": config.USM_PRIV_CBC56_DES,
    "aes": config.USM_PRIV_CFB128_AES,
    "aes192": config.USM_PRIV_CFB192_AES_BLUMENTHAL,
    "aes256": config.USM_PRIV_CFB256_AES_BLUMENTHAL,
}
_REFUSALS = {
    errind.UnknownUserName: "the agent does not know this username",
    errind.WrongDigest: "the agent refuses the signature: check auth_protocol and its password",
    errind.DecryptionError: "the agent cannot decrypt: check priv_protocol and its password",
    errind.UnsupportedSecurityLevel: "the agent has no such auth_protocol or priv_protocol for this user",
}
_AUTHORIZATION_ERROR = 16
_ABSENT = (rfc1905.NoSuchObject, rfc1905.NoSuchInstance, rfc1905.EndOfMibView)


class Session:
    """It belongs to the loop that first uses it. One takes 0.15 s to make, so it outlives a failed GET."""

    def __init__(self, section: SnmpInput) -> None:
        """Raises OSError."""
        self._section = section
        self._secrets = _secrets(section)
        self._credentials = _credentials(section, self._secrets)
        self._engine = SnmpEngine()
        self._target: Any = None

    async def get(self) -> dict[str, int | str | None]:
        """Of the input's OIDs, those that the agent has. Raises OSError."""
        section = self._section
        self._target = self._target or await _target(section)
        asked = (ObjectType(ObjectIdentity(oid)) for oid in section.oids)
        context = ContextData(contextName=section.context or "")
        try:
            # pysnmp times its tries by the wall clock, which can be set back.
            async with asyncio.timeout(section.patience_s):
                failure, status, _, bindings = await get_cmd(
                    self._engine, self._credentials, self._target, context, *asked, lookupMib=False
                )
        except TimeoutError:
            failure = errind.requestTimedOut
        if failure:
            self._forget_agent()
            raise OSError(self._cause(failure))
        if status == _AUTHORIZATION_ERROR:
            raise OSError("the agent denies access: it may want auth_protocol, priv_protocol or a context")
        return dict.fromkeys(section.oids) if status else _values(bindings, section.oids)

    def close(self) -> None:
        self._engine.close_dispatcher()

    def is_outdated(self) -> bool:
        """Whether a secret has been changed since. Raises OSError."""
        return _secrets(self._section) != self._secrets

    def _forget_agent(self) -> None:
        """It may come back at another address, under a new engine id, or with its count of boots lost."""
        self._target = None
        self._engine.message_processing_subsystems[3] = SnmpV3MessageProcessingModel()
        self._engine.security_models[3] = SnmpUSMSecurityModel()

    def _cause(self, failure: object) -> str:
        if not isinstance(failure, errind.RequestTimedOut):
            return _REFUSALS.get(type(failure)) or f"SNMP failed: {str(failure)[:200]}"
        if self._section.username and not self._section.priv_protocol:
            return "no answer from the agent"
        secret = "privacy password" if self._section.username else "community"
        return f"no answer from the agent, which is also what a wrong {secret} gets"


def _credentials(section: SnmpInput, secrets: Sequence[bytes | None]) -> Any:
    if section.username is None:
        return CommunityData("radhaz", *secrets)
    protocols = _AUTH_PROTOCOLS[section.auth_protocol], _PRIV_PROTOCOLS[section.priv_protocol]
    return UsmUserData(section.username, *secrets, *protocols)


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


async def _target(section: SnmpInput) -> Any:
    """A name means its IPv4 address."""
    host, port = section.agent
    family, kind = (
        (socket.AF_INET6, Udp6TransportTarget) if ":" in host else (socket.AF_INET, UdpTransportTarget)
    )
    addresses = await asyncio.get_running_loop().getaddrinfo(host, port, family=family)
    return await kind.create((addresses[0][4][0], port), section.stale_after_s / _TRIES, _TRIES - 1)


def _values(bindings: Sequence[tuple[Any, Any]], asked: Sequence[str]) -> dict[str, int | str | None]:
    return {
        str(oid): _plain(value)
        for oid, value in bindings
        if str(oid) in asked and not isinstance(value, _ABSENT)
    }


def _plain(value: object) -> int | str | None:
    if isinstance(value, univ.Integer):
        return int(value)
    if isinstance(value, rfc1902.OctetString) and not isinstance(value, rfc1902.IpAddress):
        return bytes(value).decode(errors="replace")
    return None
