"""A limit on how often something may happen."""


class TokenBucket:
    """A token bucket: `burst` at once, then `per_s` each second."""

    def __init__(self, burst: int, per_s: float) -> None:
        self._burst = burst
        self._per_s = per_s
        self._left = float(burst)
        self._as_of_s: float | None = None

    def take(self, now_s: float) -> bool:
        if self._as_of_s is not None:
            self._left = min(self._burst, self._left + (now_s - self._as_of_s) * self._per_s)
        self._as_of_s = now_s
        if self._left < 1:
            return False
        self._left -= 1
        return True
