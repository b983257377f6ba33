"""What identifies a ship to an inspector."""

import re
from typing import Annotated

from pydantic import PlainValidator, WithJsonSchema

_MOST_CHARACTERS = 40


def _imo_number(value: object) -> str:
    """Its last digit is that of the other six, weighted 7 to 2 and added."""
    match = re.fullmatch(r"(?:IMO ?)?([0-9]{7})", str(value).strip().upper())
    if match is None:
        raise ValueError("must be seven digits, such as 9074729")
    *digits, check = map(int, match[1])
    if sum(digit * (7 - place) for place, digit in enumerate(digits)) % 10 != check:
        raise ValueError(f"{match[1]} fails its check digit, so one of its digits is wrong")
    return match[1]


def _revision(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, int | str) or len(str(value)) > _MOST_CHARACTERS:
        raise ValueError(f'must be a whole number, or up to {_MOST_CHARACTERS} characters in quotes: "2.1"')
    return str(value)


_NUMBER_OR_TEXT = WithJsonSchema({"type": ["integer", "string"]})
ImoNumber = Annotated[str, PlainValidator(_imo_number), _NUMBER_OR_TEXT]
Revision = Annotated[str, PlainValidator(_revision), _NUMBER_OR_TEXT]
