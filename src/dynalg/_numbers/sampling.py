"""What some samples say of a share. Only an estimate that was asked for has floating point."""

from math import sqrt

_Z = 1.959963984540054  # 95% of the normal distribution lies within so many deviations.


def wilson_interval(k: int, n: int) -> tuple[float, float]:
    """Return the 95% interval for a share that k of n samples had."""
    middle, half = k + _Z**2 / 2, _Z * sqrt(k * (n - k) / n + _Z**2 / 4)
    low, high = (middle - half) / (n + _Z**2), (middle + half) / (n + _Z**2)
    return low if k else 0.0, high if k < n else 1.0
