"""Version 2c needs only pysnmp's messages, which take a tenth of the memory that its engine does."""

import asyncio
import socket
from contextlib import suppress
from typing import Any

from pyasn1.codec.ber import decoder, encoder
from pysnmp.proto.api import v2c

from radhaz.links.snmp.session import TRIES, SnmpSession
from radhaz.protocols.devices.snmp import OidValues

_MAX_DATAGRAM_BYTES = 65_535

_Answer = tuple[int, list[tuple[Any, Any]]]
"""The error status, and each OID with its value."""


class CommunitySession(SnmpSession):
    async def get(self) -> OidValues:
        """Each has a socket of its own, so that no late answer to an earlier one is taken."""
        loop, (family, address) = asyncio.get_running_loop(), await self._address()
        pdu, message = v2c.GetRequestPDU(), v2c.Message()
        v2c.apiPDU.set_defaults(pdu)
        v2c.apiPDU.set_varbinds(pdu, [(oid, v2c.null) for oid in self._section.oids])
        v2c.apiMessage.set_defaults(message)
        v2c.apiMessage.set_community(message, *self._secrets)
        v2c.apiMessage.set_pdu(message, pdu)
        with socket.socket(family, socket.SOCK_DGRAM) as link:
            link.setblocking(False)
            for _ in range(TRIES):
                # The socket is not connected, since an agent with two addresses may answer from the other.
                await loop.sock_sendto(link, encoder.encode(message), address)
                with suppress(TimeoutError):
                    async with asyncio.timeout(self._section.stale_after_s / TRIES):
                        return self._values(*await _await_answer(link, pdu))
        self._forget_agent()
        raise OSError("no answer from the agent, which is also what a wrong community gets")


async def _await_answer(link: socket.socket, request: Any) -> _Answer:
    while True:
        datagram = await asyncio.get_running_loop().sock_recv(link, _MAX_DATAGRAM_BYTES)
        if answer := _answer_to(request, datagram):
            return answer
        await asyncio.sleep(0)  # Or a flood would hold off the timeout.


def _answer_to(request: Any, datagram: bytes) -> _Answer | None:
    """None for a datagram that is damaged, or answers something else."""
    try:
        pdu = v2c.apiMessage.get_pdu(decoder.decode(datagram, asn1Spec=v2c.Message())[0])
        is_ours = v2c.apiPDU.get_request_id(pdu) == v2c.apiPDU.get_request_id(request)
        if is_ours and isinstance(pdu, v2c.ResponsePDU):
            return int(v2c.apiPDU.get_error_status(pdu)), v2c.apiPDU.get_varbinds(pdu)
    except Exception:  # pyasn1 raises TypeError, OverflowError and more besides its own.
        return None
    return None
