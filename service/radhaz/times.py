"""Times of day as they are written everywhere."""

from datetime import UTC, datetime


def iso_time(time_s: float) -> str:
    """UTC to the millisecond. These sort as text in the order of time."""
    return datetime.fromtimestamp(time_s, UTC).isoformat(timespec="milliseconds")[:-6] + "Z"
