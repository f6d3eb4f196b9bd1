"""Python's arithmetic and mathematical functions on 64-bit numbers, with their faults."""

from typing import Any

from intrinsics import *
from memory import *
from sequences import as_int

OVERFLOW = "this is too large for an int, which goes up to 9.2e18"
DIVISION_BY_ZERO = "this divides by zero"
LEAST_INT = 1 << 63


def int_add(a: int, b: int) -> int:
    """`a + b`."""
    total = a + b
    require((a ^ total) & (b ^ total) >= 0, OVERFLOW)
    return total


def int_subtract(a: int, b: int) -> int:
    """`a - b`."""
    difference = a - b
    require((a ^ b) & (a ^ difference) >= 0, OVERFLOW)
    return difference


def int_multiply(a: int, b: int) -> int:
    """`a * b`. Factors of 32 bits cannot overflow, and others are checked by division."""
    product = a * b
    if rarely(((a + (1 << 31)) | (b + (1 << 31))) >> 32):
        if a == -1:
            require(b != LEAST_INT, OVERFLOW)
        elif a != 0:
            require(product // a == b, OVERFLOW)
    return product


def int_modulo(a: int, b: int) -> int:
    """`a % b`, which has the sign of `b`."""
    require(b != 0, DIVISION_BY_ZERO)
    rest = a % b
    return rest + choose((rest != 0) & (rest ^ b < 0), b, 0)


def int_floor_divide(a: int, b: int) -> int:
    """`a // b`, which rounds down."""
    require(b != 0, DIVISION_BY_ZERO)
    require((b != -1) | (a != LEAST_INT), OVERFLOW)
    quotient = a // b
    return quotient - ((quotient * b != a) & (a ^ b < 0))


def int_power(base: int, exponent: int) -> int:
    """`base ** exponent`, by repeated squaring."""
    require(exponent >= 0, "an int to a negative power is no int; make the base a float")
    result = 1
    while exponent:
        if exponent & 1:
            result = int_multiply(result, base)
        exponent >>= 1
        if exponent:
            base = int_multiply(base, base)
    return result


def int_shift_left(a: int, bits: int) -> int:
    """`a << bits`."""
    require(bits >= 0, "this shifts by a negative number of bits")
    shifted = a << least(bits, 63)
    require((shift_signed(shifted, least(bits, 63)) == a) & ((bits < 64) | (a == 0)), OVERFLOW)
    return shifted


def int_shift_right(a: int, bits: int) -> int:
    """`a >> bits`."""
    require(bits >= 0, "this shifts by a negative number of bits")
    return shift_signed(a, least(bits, 63))


def float_modulo(a: float, b: float) -> float:
    """`a % b`, which has the sign of `b`. The usual cases need no division."""
    if a >= 0 and a < b:
        return a + 0.0
    if a >= b and a - b < b:
        return a - b
    require(b != 0, DIVISION_BY_ZERO)
    rest = finite(libm("fmod", a, b))
    if rest == 0:
        return choose(b < 0, -0.0, 0.0)
    return rest + b if (rest < 0) != (b < 0) else rest


def float_floor_divide(a: float, b: float) -> float:
    """`a // b`: the multiple of `b` that is left when the exact remainder is taken from `a`."""
    require(b != 0, DIVISION_BY_ZERO)
    quotient = finite(a / b)
    # Unless the rounded quotient is whole, the exact one lies between the same whole numbers.
    if round_down(quotient) != quotient:
        return round_down(quotient)
    rest = libm("fmod", a, b)
    return round_even((a - rest) / b) - ((rest != 0) & ((rest < 0) != (b < 0)))


def float_power(base: float, exponent: float) -> float:
    """`base ** exponent`."""
    require((base != 0) | (exponent >= 0), DIVISION_BY_ZERO)
    require(
        (base >= 0) | (round_down(exponent) == exponent),
        "a negative number has no power that is not whole",
    )
    return finite(libm("pow", base, exponent), base, exponent)


def to_int(whole: float) -> int:
    """Converts a float to an int, rounding towards zero."""
    require((whole >= -9223372036854775808.0) & (whole < 9223372036854775808.0), OVERFLOW)
    return truncate(whole)


def is_whole(x: Any) -> bool:
    """Static: whether `x` is an int or a bool."""
    return type_of(x) in ("int", "bool")


def word_int(x: Any) -> int:
    """`int`."""
    return x + 0 if is_whole(x) else to_int(word_float(x))


def word_float(x: Any) -> float:
    """`float`."""
    if type_of(x) != "text":
        return as_float(x)
    if not is_constant(x) or x not in ("inf", "-inf"):
        refuse('of all texts, only "inf" and "-inf" are floats')
    return word_inf() if x == "inf" else -word_inf()


def as_float(x: float) -> float:
    """Converts an int, and refuses anything but a number."""
    return x


def word_bool(x: Any) -> bool:
    """`bool`."""
    return not not x


def word_floor(x: Any) -> int:
    """`floor`."""
    return x + 0 if is_whole(x) else to_int(round_down(word_float(x)))


def word_ceil(x: Any) -> int:
    """`ceil`."""
    return x + 0 if is_whole(x) else to_int(round_up(word_float(x)))


def word_round(x: Any, ndigits: Any = None) -> Any:
    """`round`, which takes a half to the even neighbour."""
    if ndigits is None:
        return x + 0 if is_whole(x) else to_int(round_even(word_float(x)))
    require(is_below(as_int(ndigits), 16), "a model can round to from 0 to 15 decimals")
    return x + 0 if is_whole(x) else round_decimals(x, as_float(int_power(10, ndigits)))


def high_half(x: float) -> float:
    """The first 26 bits of a float, by Veltkamp's splitting."""
    return x * 134217729 - (x * 134217729 - x)


def round_decimals(x: float, scale: float) -> float:
    """The multiple of `1 / scale` nearest to `x`. Dekker's exact product tells a true half."""
    scaled = x * scale
    if not magnitude(scaled) < 4503599627370496:
        return x
    a, b = high_half(x), high_half(scale)
    error = a * b - scaled + a * (scale - b) + (x - a) * b + (x - a) * (scale - b)
    if scaled - round_down(scaled) == 0.5 and error != 0:
        return (round_up(scaled) if error > 0 else round_down(scaled)) / scale
    return round_even(scaled) / scale


def word_abs(x: Any) -> Any:
    """`abs`."""
    if is_whole(x):
        require(x != LEAST_INT, OVERFLOW)
        return choose(x < 0, -x, x + 0)
    return magnitude(word_float(x))


def word_clamp(x: Any, low: Any, high: Any) -> Any:
    """`clamp`."""
    return smaller(larger(x, low), high)


def smaller(first: Any, second: Any) -> Any:
    """`min` of two numbers."""
    if is_whole(first) and is_whole(second):
        return least(first + 0, second + 0)
    return least(word_float(first), word_float(second))


def larger(first: Any, second: Any) -> Any:
    """`max` of two numbers."""
    if is_whole(first) and is_whole(second):
        return greatest(first + 0, second + 0)
    return greatest(word_float(first), word_float(second))


def word_pi() -> float:
    """`pi`."""
    return 3.141592653589793


def word_inf() -> float:
    """`inf`."""
    return 1e308 * 10


def word_sqrt(x: float) -> float:
    """`sqrt`."""
    require(x >= 0, "a negative number has no square root")
    return square_root(x)


def word_tanh(x: float) -> float:
    """`tanh`."""
    return libm("tanh", x)


def word_atan2(y: float, x: float) -> float:
    """`atan2`. The sign of a zero does not count."""
    return libm("atan2", y + 0.0, x + 0.0)


def word_exp(x: float) -> float:
    """`exp`."""
    return finite(libm("exp", x), x)


def word_log(x: float, base: Any = None) -> float:
    """`log`."""
    require(x > 0, "zero or a negative number has no logarithm")
    if base is None:
        return libm("log", x)
    require((base > 0) & (base != 1), "the base of a logarithm is above zero, and is not 1")
    return libm("log", x) / libm("log", base)
