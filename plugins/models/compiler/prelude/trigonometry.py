"""The sine and the cosine. They are computed here, as a call to the host would cost twice as much.

The angle is reduced to within π/4 of a multiple of π/2 by Cody and Waite's method, which keeps the
rounding error of the reduction as a second float. Taylor series then give both functions to within
one unit in the last place. Nothing branches on the quadrant, which no processor could predict.
"""

from intrinsics import *

MAX_REDUCED = 1e6
"""The largest angle for which the products with the first two parts of π/2 are exact."""

# π/2 as the sum of three floats. The first two have 33 significant bits.
QUARTER_TURN_HIGH = 1.5707963267341256
QUARTER_TURN_MIDDLE = 6.077100506303966e-11
QUARTER_TURN_LOW = 2.0222662487959506e-21


def reduce_angle(angle: float) -> tuple[int, float, float]:
    """The nearest number of quarter turns, the rest of the angle, and its rounding error."""
    turns = round_even(angle * 0.6366197723675814)
    coarse, middle = angle - turns * QUARTER_TURN_HIGH, turns * QUARTER_TURN_MIDDLE
    fine = coarse - middle
    error = coarse - fine - middle - turns * QUARTER_TURN_LOW
    rest = fine + error
    return truncate(turns), rest, fine - rest + error


def small_sine(x: float, error: float) -> float:
    """sin(x + error), for x within π/4 of 0."""
    square, series = x * x, 1 / 355687428096000
    for factorial in (-1307674368000, 6227020800, -39916800, 362880, -5040, 120):
        series = series * square + 1 / factorial
    cube = square * x
    return x + (square * (cube * series - 0.5 * error) + error - cube * (1 / 6))


def small_cosine(x: float, error: float) -> float:
    """cos(x + error), for x within π/4 of 0."""
    square, series = x * x, 1 / 20922789888000
    for factorial in (-87178291200, 479001600, -3628800, 40320, -720, 24):
        series = series * square + 1 / factorial
    head = 1 - 0.5 * square
    return head + (1 - head - 0.5 * square + (square * square * series - x * error))


def cosine_and_sine(angle: float) -> tuple[float, float]:
    """Both functions of an angle. Where one of them is not used, its last few steps are dropped."""
    return of_finite_angle(finite(angle))


def of_finite_angle(angle: float) -> tuple[float, float]:
    """The cosine and the sine. This cannot fault, so the compiler may hoist it out of a turn."""
    if rarely(magnitude(angle) > MAX_REDUCED):
        return libm("cos", angle), libm("sin", angle)
    turns, rest, error = reduce_angle(angle)
    cosine, sine = small_cosine(rest, error), small_sine(rest, error)
    # These are the cosine and the sine of the whole quarter turns: 0, 1 or -1.
    odd, sign = turns & 1, 1 - (turns & 2)
    along, across = (1 - odd) * sign, odd * sign
    return cosine * along - sine * across, sine * along + cosine * across


def word_cos(angle: float) -> float:
    """`cos`."""
    return cosine_and_sine(angle)[0]


def word_sin(angle: float) -> float:
    """`sin`."""
    return cosine_and_sine(angle)[1]
