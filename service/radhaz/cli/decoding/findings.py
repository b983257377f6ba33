"""The summary of a transcript, as a table or as JSON."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from radhaz.cli.decoding.advice import Troubleshooter
from radhaz.cli.decoding.transcript import Transcript
from radhaz.cli.terminal import print_json, print_table
from radhaz.protocols.datagrams import Found
from radhaz.protocols.nmea.decoder import NmeaDecoder
from radhaz.protocols.summary import OriginSummary, ValueSummary
from radhaz.text import printable

_SOME_URL = {"signalk": "http://SERVER:3000"}
_ANY_URL = "tcp://HOST:PORT"


def print_findings(transcript: Transcript, troubleshooter: Troubleshooter) -> None:
    summary = transcript.summary
    if summary.origins:
        # Those that tell something come first.
        origins = sorted(summary.origins.items(), key=lambda item: (not item[1].values, item[0]))
        rows = [row for origin, heard in origins for row in _rows(origin, heard)]
        print_table("Heard", ("Origin", "Count", "Rate", "Tells", "Range"), rows)
    reasons = ", ".join(f"{reason} {count}" for reason, count in summary.rejected.most_common())
    print(f"{summary.accepted} accepted, {summary.rejected.total()} rejected{reasons and f' ({reasons})'}")
    if count := _short_checksums(transcript):
        print(f"{count} had a checksum of one digit, which was right.")
    for advice in troubleshooter.advice():
        print(printable(advice))
    for description, table in _with_ids(troubleshooter.to_paste):
        print(f"\n# {printable(description)}\n{_as_toml(table)}")


def print_findings_json(transcript: Transcript, troubleshooter: Troubleshooter) -> None:
    summary = transcript.summary
    print_json(
        {
            "accepted": summary.accepted,
            "rejected": summary.rejected,
            "short_checksums": _short_checksums(transcript),
            "origins": {
                origin: {"count": heard.count, "rate_hz": heard.rate_hz}
                for origin, heard in sorted(summary.origins.items())
            },
            "advice": list(troubleshooter.advice()),
            "recognised": [
                {"description": description, "input": table, "toml": _as_toml(table)}
                for description, table in _with_ids(troubleshooter.to_paste)
            ],
        }
    )


def _with_ids(found: Sequence[Found]) -> Iterator[Found]:
    """A log does not say where its equipment is, so its URL is left in capitals, to be filled in."""
    counts: Counter[str] = Counter()
    for description, table in found:
        protocol = table["protocol"]
        counts[protocol] += 1
        name = protocol if counts[protocol] == 1 else f"{protocol}-{counts[protocol]}"
        url = table.get("url") or _SOME_URL.get(protocol, _ANY_URL)
        yield Found(description, {"id": name, "protocol": protocol, "url": url} | table)


def _as_toml(table: dict[str, Any]) -> str:
    """JSON spells text, numbers and lists as TOML does."""
    return "\n".join(["[[input]]", *(f"{key} = {json.dumps(value)}" for key, value in table.items())])


def _short_checksums(transcript: Transcript) -> int:
    return transcript.decoder.short_checksums if isinstance(transcript.decoder, NmeaDecoder) else 0


def _rows(origin: str, heard: OriginSummary) -> Iterator[tuple[str, ...]]:
    head = (origin, str(heard.count), f"{heard.rate_hz:.3g} Hz" if heard.rate_hz else "")
    if not heard.values:
        yield (*head, "", "")
    for (subject, quantity), seen in heard.values.items():
        yield (*head, f"{subject} {quantity}" if subject else quantity, _range(seen))
        head = ("", "", "")


def _range(seen: ValueSummary) -> str:
    parts = sorted(seen.words)
    if seen.low is not None and seen.high is not None:
        parts.append(f"{seen.low:g}" if seen.low == seen.high else f"{seen.low:g} to {seen.high:g}")
    if seen.unknown:
        parts.append(f"unknown in {seen.unknown}" if parts else "unknown")
    return ", ".join(parts)
