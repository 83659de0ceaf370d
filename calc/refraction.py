"""Refractive index from an angle (OIML R 142:2008, formulas 1–3; JJG 863-2005). Angles are in radians.

`prism` is the measuring prism's own index. Each function raises ValueError where there is no real result.
"""

import math


def v_prism_index(*, prism: float, theta: float) -> float:
    """Return n = √(n₀² + sin θ·√(n₀² − sin²θ)) (formula 1 of both texts); θ > 0 where n > n₀."""
    return _root(prism * prism + math.sin(theta) * _inner(prism, theta))


def v_prism_angle(*, prism: float, index: float) -> float:
    """Return the deviation θ that a sample gives: formula 1 solved for the root that is 0 at n = n₀."""
    if prism <= 0 or index <= 0:
        raise ValueError("an index is positive")
    square, excess = prism * prism, (index - prism) * (index + prism)
    # sin²θ·(n₀² − sin²θ) = excess², solved in the form that loses no digits near θ = 0.
    divisor = _root((square + _root(square * square - 4 * excess * excess)) / 2)
    if not divisor:
        raise ValueError("no real result")
    return math.asin(excess / divisor)


def pulfrich_index(*, prism: float, angle: float) -> float:
    """Return n = √(N² − sin²i) for a 90° prism and the limiting exit angle i (R 142, formula 2)."""
    return _inner(prism, angle)


def abbe_index(*, prism: float, prism_angle: float, angle: float) -> float:
    """Return n = sin φ·√(N² − sin²ε) + cos φ·sin ε for the signed exit angle ε (R 142, formula 3)."""
    index = math.sin(prism_angle) * _inner(prism, angle) + math.cos(prism_angle) * math.sin(angle)
    if index <= 0:
        raise ValueError("no real result")
    return index


def _inner(prism: float, angle: float) -> float:
    if prism <= 0:
        raise ValueError("an index is positive")
    return _root(prism * prism - math.sin(angle) ** 2)


def _root(square: float) -> float:
    if not 0 <= square < math.inf:  # NaN too
        raise ValueError("no real result")
    return math.sqrt(square)
