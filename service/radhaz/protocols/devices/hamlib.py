"""The extended protocol of Hamlib's rigctld and rotctld (see their manual pages).

A query that starts with `+` is answered by its own long name, lines of `Key: value`, and `RPRT code`.
A plain query's answer is a bare number, which would not say in a recording what it answers.
"""

import re
from abc import abstractmethod
from collections.abc import Collection, Mapping

from radhaz.protocols.decoder import MALFORMED, NOISE, Message, Rejected
from radhaz.protocols.devices.decoding import LineDecoder
from radhaz.protocols.devices.dialogue import Query
from radhaz.protocols.lines import LineFramer

DEVICE_ERROR = Rejected("device_error")
NO_VALUE = Rejected("no_value")

CHECK_VFO = re.compile(r"(?:ChkVFO:|CHKVFO) (\d)")
"""The whole answer to chk_vfo, in its newer and its older spelling."""

_REPORT = re.compile(rb"RPRT -?\d+\r?\n")
_FIELD = re.compile(r"(?:([^:=]*)[:=])?(.*)", re.DOTALL)
_MAX_LINE_BYTES = 4096


def query(command: str) -> Query:
    return Query(f"+{command}\n".encode(), _REPORT)


class HamlibDecoder(LineDecoder):
    def __init__(self, keys: Mapping[str, Collection[str]]) -> None:
        """`keys` are those to keep of each answer, by its name. That of a bare value is empty."""
        super().__init__(LineFramer(_MAX_LINE_BYTES))
        self._keys = keys
        self._name: str | None = None
        self._fields: dict[str, str] = {}

    def reset(self) -> None:
        super().reset()
        self._name = None

    def _decode(self, line: bytes) -> list[Message]:
        text = line.decode("latin-1")
        if text.startswith("RPRT "):
            name, self._name = self._name, None
            if name is None:
                return [MALFORMED]
            if text != "RPRT 0":
                return [*self._answered(name, {}), DEVICE_ERROR]
            is_empty = name.startswith("get_") and not self._fields
            return [*self._answered(name, self._fields), *([NO_VALUE] if is_empty else [])]
        found = _FIELD.fullmatch(text)
        assert found is not None
        key = found[1] or ""
        if key in self._keys:
            self._name, self._fields = key, {}
        elif self._name is None:
            return [] if CHECK_VFO.fullmatch(text) else [NOISE]
        elif key in self._keys[self._name]:
            self._fields[key] = found[2].strip()
        return []

    @abstractmethod
    def _answered(self, name: str, fields: Mapping[str, str]) -> list[Message]:
        """After an error there are no fields. Raises UnsoundError."""
