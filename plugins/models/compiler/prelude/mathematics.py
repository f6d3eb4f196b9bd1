"""The functions of Python's modules `math` and `statistics` that the language lacks itself."""

from typing import Any

from arithmetic import *
from intrinsics import *
from lists import *
from reductions import *
from trigonometry import *


def math_tau() -> float:
    """`math.tau`."""
    return 2 * word_pi()


def math_e() -> float:
    """`math.e`."""
    return 2.718281828459045


def math_tan(angle: float) -> float:
    """`math.tan`."""
    cosine, sine = cosine_and_sine(angle)
    return sine / cosine


def other_side(x: float) -> float:
    """The cosine that goes with a sine, or the sine that goes with a cosine."""
    require(-1 <= x <= 1, "a sine or a cosine is from -1 to 1")
    return square_root((1 - x) * (1 + x))


def math_asin(x: float) -> float:
    """`math.asin`."""
    return word_atan2(x, other_side(x))


def math_acos(x: float) -> float:
    """`math.acos`."""
    return word_atan2(other_side(x), x)


def math_atan(x: float) -> float:
    """`math.atan`."""
    return word_atan2(x, 1)


def math_log2(x: float) -> float:
    """`math.log2`."""
    require(x > 0, "zero or a negative number has no logarithm")
    return libm("log2", x)


def math_log10(x: float) -> float:
    """`math.log10`."""
    require(x > 0, "zero or a negative number has no logarithm")
    return libm("log10", x)


def math_pow(x: float, y: float) -> float:
    """`math.pow`."""
    return x**y


def math_hypot(x: float, y: float) -> float:
    """`math.hypot`."""
    return square_root(x * x + y * y)


def math_fabs(x: float) -> float:
    """`math.fabs`."""
    return magnitude(x)


def math_copysign(x: float, y: float) -> float:
    """`math.copysign`."""
    return -magnitude(x) if bits_of(y) < 0 else magnitude(x)


def math_radians(degrees: float) -> float:
    """`math.radians`."""
    return degrees * (word_pi() / 180)


def math_degrees(radians: float) -> float:
    """`math.degrees`."""
    return radians * (180 / word_pi())


def word_divmod(a: Any, b: Any) -> Any:
    """`divmod`."""
    return a // b, a % b


def word_median(items: Any, default: Any = absent()) -> Any:
    """`median`."""
    pairs = ranked((float(item) for item in items), None, False)
    count = len(pairs)
    if count > 0:
        low, high = pairs[(count - 1) // 2][0], pairs[count // 2][0]
        return low if count % 2 else (low + high) / 2
    if type_of(default) == "absent":
        no_value("there is no median of nothing; say what it is then, with default=", "")
    return default


def spread(items: Any, lost_degrees: int, default: Any, is_root: bool) -> Any:
    """The variance or its root, in two passes. `lost_degrees` is 1 for a sample, and else 0."""
    numbers = [float(item) for item in items]
    if len(numbers) > lost_degrees:
        centre = word_mean(numbers)
        total = sum(((number - centre) * (number - centre) for number in numbers), 0.0)
        variance = total / (len(numbers) - lost_degrees)
        return square_root(variance) if is_root else variance
    if type_of(default) == "absent":
        no_value("there are too few numbers to have a spread; stdev takes default=", "")
    return default


def word_stdev(items: Any, default: Any = absent()) -> Any:
    """`stdev`."""
    return spread(items, 1, default, True)


def statistics_fmean(items: Any) -> Any:
    """`statistics.fmean`."""
    return word_mean(items)


def statistics_variance(items: Any) -> Any:
    """`statistics.variance`."""
    return spread(items, 1, absent(), False)


def statistics_pvariance(items: Any) -> Any:
    """`statistics.pvariance`."""
    return spread(items, 0, absent(), False)


def statistics_pstdev(items: Any) -> Any:
    """`statistics.pstdev`."""
    return spread(items, 0, absent(), True)
