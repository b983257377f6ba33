"""Requests to one Modbus TCP unit. pymodbus makes and reads the frames; every failure is an OSError."""

import logging
from itertools import cycle

from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU

from radhaz.links.link import Link

_MAX_FRAME_BYTES = 260
_EXCEPTION_BIT = 0x80
_ILLEGAL_ADDRESS = 2
_NO_ANSWER = "what came back is no Modbus TCP answer to our request"

# It would log, with a dump of recent frames, what we report in our own words.
logging.getLogger("pymodbus").setLevel(logging.CRITICAL + 1)


class Refusal(OSError):
    """The module has answered with a Modbus exception, so the link is sound."""

    is_of_address = False
    """It has no such coil or register."""


class Master:
    def __init__(self, link: Link, unit: int) -> None:
        self._link = link
        self._unit = unit
        self._framer = FramerSocket(DecodePDU(is_server=False))
        self._transaction_ids = cycle(range(1, 2**16))

    async def ask(self, request: ModbusPDU) -> ModbusPDU:
        """It waits for as long as the caller lets it."""
        request.dev_id, request.transaction_id = self._unit, next(self._transaction_ids)
        await self._link.send(self._framer.buildFrame(request))
        unit, transaction_id, body = await self._frame()
        # A master that asks unit 0 takes any, and some modules always write transaction 0.
        if self._unit and unit != self._unit:
            raise OSError(f"the module answers as unit {unit}, not {self._unit}: should it be unit = {unit}?")
        if transaction_id not in (0, request.transaction_id):
            raise OSError(
                f"the module answers with transaction id {transaction_id}, not {request.transaction_id}:"
                " does a gateway mix up its masters?"
            )
        try:
            answer = self._framer.decoder.decode(body)
        except ModbusException:
            raise OSError(_NO_ANSWER) from None
        if answer.function_code & ~_EXCEPTION_BIT != request.function_code:
            raise OSError(_NO_ANSWER)
        if answer.isError():
            refusal = Refusal(
                f"unit {self._unit} refuses function {request.function_code} at address {request.address}:"
                f" Modbus exception {answer.exception_code}"
            )
            refusal.is_of_address = answer.exception_code == _ILLEGAL_ADDRESS
            raise refusal
        return answer

    async def _frame(self) -> tuple[int, int, bytes]:
        """Whatever its ids. pymodbus would skip a frame with others, and the module would seem silent."""
        received, length = b"", 0
        while not length and len(received) <= _MAX_FRAME_BYTES:
            received += (await self._link.receive())[0]
            length, unit, transaction_id, body = self._framer.decode(received)
        if not body:
            raise OSError(_NO_ANSWER)
        return unit, transaction_id, body
