"""Numbers as people read them in a table."""

import math

NONE = "–"


def figure(value: float | None, digits: int = 3) -> str:
    """So many significant digits, with no exponent and no whole digit dropped; a dash for None."""
    if value is None:
        return NONE
    if value == 0:
        return "0"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def keep_out_m(distance_m: float) -> str:
    """A safe distance, always rounded up: to 0.1 m, and from 10 m to the metre."""
    steps_per_m = 10 if distance_m < 10 else 1
    # Without the inner rounding, 15.000000000000002 would become 16.
    return f"{math.ceil(round(distance_m * steps_per_m, 9)) / steps_per_m:g}"


def duration(seconds: float) -> str:
    """In its two largest units."""
    if seconds < 59.5:
        return f"{seconds:.2g} s"
    minutes, rest_s = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    parts = [(days, "d"), (hours, "h"), (minutes, "min"), (rest_s, "s")]
    while not parts[0][0]:
        del parts[0]
    return " ".join(f"{count} {unit}" for count, unit in parts[:2] if count)
