"""Random numbers from SplitMix64 streams, which are keyed by seed, step, pass and id."""

from arithmetic import *
from intrinsics import *
from memory import *
from trigonometry import *

GOLDEN_GAMMA = 0x9E3779B97F4A7C15
LOW_HALF = 0xFFFFFFFF

# A stream's number is 256 times its purpose, plus the index of its pass or class.
SETUP_STREAMS = 256
PLACING_STREAM = 512


def successor(count: int) -> int:
    """`count + 1`, for a counter that cannot overflow."""
    return count + 1


def scramble(state: int) -> int:
    """SplitMix64's output function."""
    bits = (state ^ state >> 30) * 0xBF58476D1CE4E5B9
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB
    return bits ^ bits >> 31


def start_stream(stream: int, id: int) -> None:
    """Makes the following draws come from one member's stream."""
    registers.random_state = scramble((shared.step_key ^ (stream << 32) + id) + GOLDEN_GAMMA)


def random_bits() -> int:
    """64 random bits."""
    note("draws", None)
    state = registers.random_state + GOLDEN_GAMMA
    registers.random_state = state
    return scramble(state)


def random_share() -> float:
    """A float from 0 up to 1, with 53 random bits."""
    return (random_bits() >> 11) * (1 / (1 << 53))


def random_below(count: int) -> int:
    """An int from 0 up to `count`: the high 64 bits of its product with 64 random bits."""
    bits = random_bits()
    high, low = bits >> 32, bits & LOW_HALF
    middle = high * (count & LOW_HALF) + (low * (count & LOW_HALF) >> 32)
    if rarely(count >> 32):
        carry = low * (count >> 32) + (middle & LOW_HALF)
        return high * (count >> 32) + (middle >> 32) + (carry >> 32)
    return middle >> 32


def word_uniform(low: float, high: float) -> float:
    """`uniform`."""
    return finite(low + (high - low) * random_share())


def word_normal(mean: float, sd: float) -> float:
    """`normal`, by the Box–Muller transform."""
    radius = square_root(-2 * libm("log", 1 - random_share()))
    return finite(mean + sd * radius * word_cos(2 * word_pi() * random_share()))


def word_randint(low: int, high: int) -> int:
    """`randint`."""
    require(low <= high, "there is no such number, as randint's high is below its low")
    return low + random_below(int_add(int_subtract(high, low), 1))


def word_chance(p: float) -> bool:
    """`chance`."""
    return random_share() < p


def hash32(bits: int) -> int:
    """MurmurHash3's finaliser."""
    bits = (bits ^ bits >> 16) * 0x85EBCA6B & LOW_HALF
    bits = (bits ^ bits >> 13) * 0xC2B2AE35 & LOW_HALF
    return bits ^ bits >> 16


def smootherstep(offset: float) -> float:
    """The weight of a lattice point at this offset: 1 there, and 0 at a distance of 1."""
    t = 1 - magnitude(offset)
    return t * t * t * (t * (6 * t - 15) + 10)


@outlined
def gradient_noise(x: float, y: float, z: float) -> float:
    """Perlin's gradient noise, with each lattice point's gradient taken from a hash."""
    total = 0.0
    for corner in range(8):
        bits, weight = shared.noise_key, 1.0
        wholes = round_down(x) + (corner >> 2), round_down(y) + (corner >> 1 & 1)
        last = round_down(z) + (corner & 1)
        for whole, at in ((wholes[0], x), (wholes[1], y), (last, z)):
            bits = hash32(bits ^ truncate(whole) & LOW_HALF)
            weight *= smootherstep(at - whole)
        slope = 0.0
        for shift, offset in ((0, x - wholes[0]), (10, y - wholes[1]), (20, z - last)):
            slope += ((bits >> shift & 1023) / 511.5 - 1) * offset
        total += weight * slope
    return word_clamp(1.6 * total, -1.0, 1.0)


def word_noise(x: float, y: float = 0.0, z: float = 0.0) -> float:
    """`noise`. The shifts keep whole coordinates off the lattice, where it is zero."""
    charge(400)
    return finite(gradient_noise(x + 0.37, y + 0.61, z + 0.43))
