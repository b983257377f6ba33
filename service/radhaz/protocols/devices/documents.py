"""JSON from a server, of which we read a few keys."""

from typing import TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from radhaz.protocols.soundness import MalformedError

MAX_DOCUMENT_BYTES = 256 * 1024
"""Pydantic's parser bounds the nesting, at 200 levels."""


class ServerDocument(BaseModel):
    """Strict, so that `true` is not the number 1."""

    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False, defer_build=True)


_D = TypeVar("_D", bound=BaseModel)


def parse_document(kind: type[_D], data: bytes) -> _D:
    """Raises MalformedError."""
    try:
        return kind.model_validate_json(data)
    except ValidationError:
        raise MalformedError from None
