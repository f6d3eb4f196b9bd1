"""The operations that the compiler itself provides to the prelude; see `src/lower/intrinsics.rs`.

Addresses are byte offsets into the model's WebAssembly memory. Functions that are marked as static
give a constant, so an `if` on their result is decided when the model is compiled.
"""

from collections.abc import Callable
from typing import Any, NoReturn, TypeVar

T = TypeVar("T")

Vec = Any
Colour = Any
Member = Any
Kind = Any
"""A class of the model."""

Small = int
"""The type of a record's field that has 32 bits and no sign."""

class Record:
    """A view of memory. A field takes 8 bytes, 4 if it is small, or its record type's size."""

    def __init__(self, address: int) -> None: ...

def outlined(function: T) -> T:
    """Compiles a function once for each set of argument types, where others are inlined."""

def load(address: int, offset: int = 0) -> int: ...
def load32(address: int, offset: int = 0) -> int: ...
def load_float(address: int, offset: int = 0) -> float: ...
def store(address: int, offset: int, value: int) -> None: ...
def store32(address: int, offset: int, value: int) -> None: ...
def store_float(address: int, offset: int, value: float) -> None: ...
def copy_bytes(target: int, source: int, size: int) -> None: ...
def clear_bytes(target: int, size: int) -> None: ...
def grow_memory(pages: int) -> int:
    """Adds pages of 64 KiB. Returns the number of the first, or -1 if there is no room."""

def rank_twelve(keys: int, end: int, twelve: int, ranks: int) -> None:
    """For each of the 32-bit keys at `twelve`, counts the smaller ones from `keys` to `end`."""

def truncate(x: float) -> int:
    """Rounds towards zero, and saturates."""

def bits_of(x: float) -> int: ...
def square_root(x: float) -> float: ...
def round_down(x: float) -> float: ...
def round_up(x: float) -> float: ...
def round_even(x: float) -> float: ...
def magnitude(x: float) -> float: ...
def shift_signed(x: int, bits: int) -> int: ...
def is_below(x: int, limit: int) -> bool:
    """Whether `0 <= x < limit`, for a limit that is not negative."""

def choose(condition: object, first: T, second: T) -> T:
    """`first if condition else second` for numbers, without a branch."""

def libm(name: str, x: float, y: float = 0.0) -> float: ...
def finite(result: float, x: float = 0.0, y: float = 0.0) -> float:
    """Faults if `result` is not finite, unless it has an infinity from the operand `x` or `y`."""

def rarely(condition: T) -> T:
    """Marks the test of an `if` as seldom true."""

def require(condition: object, message: str) -> None:
    """Faults with `message` unless the condition holds."""

def require_room(condition: object, message: str) -> None:
    """Like `require`, for a limit on the size of a model's world or logs."""

def weigh(work: int) -> None:
    """Static: adds to the estimated work of the code around it, which its loops are charged for."""

def no_value(message: str, default: str) -> NoReturn:
    """Faults, or makes a metric's value missing. A stored model is migrated to pass `default`."""

def refuse(message: str) -> NoReturn:
    """Reports a compile error at the model's call."""

def charge(work: int) -> None:
    """Counts work towards the limit for a turn."""

def note(effect: str, kind: Kind) -> None:
    """Tells the effects stage what the model does with a class."""

def note_own_links(others: Kind, offset: int) -> None:
    """Tells the effects stage that the acting agent reads the block of links at this offset."""

def refuse_unless_in_turn(message: str) -> NoReturn:
    """Reports a compile error whose fix is to add `@in_turn`."""

def end_turn(member: Member) -> None:
    """Ends the turn if it is this member's."""

def type_of(value: object) -> str:
    """Static."""

def is_own(member: Member) -> bool:
    """Static: whether this is certainly the member whose turn it is."""

def mode() -> str:
    """Static: "serial" where every change takes effect at once, and otherwise "parallel"."""

def edges() -> str:
    """Static: the world's `edges`."""

def is_searched(index: str) -> bool:
    """Static: false if the model never searches the "grid", the "tree", or within a "radius"."""

def at_most(count: int, bound: int) -> int:
    """`count`, as the length of a list outside the arena whose loops may be unrolled."""

def actor() -> Member:
    """The member whose turn it is, or None."""

def palette(index: int) -> Colour:
    """One of the named colours, in the theme that is being drawn."""

def parameter(index: int) -> float: ...
def undefined() -> Any:
    """A variable's value before a loop that gives it one of a type that is not known yet."""

def absent() -> Any:
    """The default of a parameter that may be left out."""

def zero() -> Any:
    """Both 0 and Vec(0, 0), until something is added to it."""

def assemble(type_name: str, *words: float) -> Any: ...
def words_of(value: object) -> Any:
    """The numbers that represent a value, as a tuple."""

def address_of(value: object) -> int: ...
def kind_of(member: Member) -> Kind: ...
def subclasses(base: Kind) -> Any:
    """Static: the tuple of the classes that are made from a base class."""

def present(value: T) -> T:
    """The value within an optional one, with a fault if it is None."""

def number_of(kind: Kind) -> int:
    """Static: a class's index in the model."""

def member_at(kind: Kind, address: int, may_be_none: bool = False) -> Member: ...
def member_list(kind: Kind, origin: Member, base: int, address: int, count: int) -> Any:
    """A list of `count` 32-bit addresses, relative to `base`. It does not hold `origin`."""

def as_list(items: object) -> Any:
    """A tuple, a generator or a container as a list in memory. Others are returned as they are."""

def tuple_length(items: object) -> int:
    """Static."""

def holds_members(items: object) -> bool:
    """Static: whether a list holds agents or cells."""

def item_at(items: object, index: int) -> Any:
    """An item of a list in memory, with no check of the index."""

def set_item(items: object, index: int, item: object) -> None:
    """Overwrites an item of a list in memory with one of its type, with no check of the index."""

def view_of(items: object, address: int, count: int) -> Any:
    """The list in memory at `address` whose items are like those of a container or another list."""

def item_bytes(items: object) -> int:
    """Static."""

def new_container(collection: str, header: int) -> Any:
    """A "list", a "dict" or a "set" whose items have a type that is inferred for this call."""

def at_address(example: T, address: int) -> T:
    """The member or container at an address, with the type of `example`."""

def changing(items: object) -> None:
    """Refuses anything but a container that this code may change."""

def as_item(items: object, item: object) -> Any:
    """Converts a value to the type of a container's items, which it may widen."""

def kept(value: T) -> T:
    """A value with `keep` applied to each container in it."""

def moved_to_heap(value: T) -> T:
    """Like `kept`, without metering."""

def without_the_dead(value: T) -> T:
    """A value in which each agent that has died, and that may be None, is None."""

def leaves_of(value: object) -> Any:
    """The values within nested tuples, as one tuple."""

def is_mortal(value: object) -> bool:
    """Static: whether it is an agent or a link in a model in which something can die."""

def holds(items: object, what: str) -> bool:
    """Static: a fact about a container's items; see `src/lower/containers.rs`."""

def can_die() -> bool:
    """Static: whether anything in the model can die."""

def has_addresses() -> bool:
    """Static: whether any field or model variable holds a member or a container."""

def is_constant(value: object) -> bool:
    """Static."""

def wrap(iterator: str, parts: object) -> Any:
    """The iterator "enumerate", "zip" or "reversed" over a tuple of parts."""

def unwrap(value: object) -> Any:
    """An iterator's parts. Other values are returned as they are."""

def formatted(value: object) -> Any:
    """A value as text that is put together when it is shown."""

def show(value: object) -> None:
    """Logs the pieces of a value's text."""

def layer_of(field: object) -> tuple[Kind, int]:
    """Static: the class and the offset of a field such as `Patch.scent`."""

def require_serial(message: str) -> None:
    """Reports a compile error unless this code may change any member at once."""

def member_view(kind: Kind, origin: Member, address: int, count: int) -> Any:
    """Like `member_list`, for absolute addresses outside the arena."""

def is_link(kind: Kind) -> bool: ...
def is_directed(kind: Kind) -> bool: ...
def is_made(kind: Kind) -> bool:
    """Static: whether the classes of a link's ends are known from a call of `link`."""

def ends_of(kind: Kind) -> tuple[tuple[Kind, int], tuple[Kind, int]]:
    """Static: for the source and the target, its class and the offset of its adjacency word."""

def link_kinds() -> Any:
    """Static: the tuple of all classes of links."""

def make_link(kind: Kind, source: Member, target: Member) -> Member:
    """`link`."""

def serve(service: int, request: int, count: int) -> None:
    """Gives the host a request of `count` words, and gets its answer's length in the first."""

def think(brain: int, inputs: int, outputs: int) -> None:
    """Has the host run the brain whose words are at an address, from floats to floats."""

def as_brain(header: int) -> Any:
    """The brain with this header."""

def may_record(brain: object) -> bool:
    """Static: whether this code may write to a brain."""

def bear_child(kind: Kind, genes: object, first: Member, second: Member, variation: object) -> None:
    """Spawns an agent whose fields with the names `genes` are `inherited` from two parents."""

Turn = Callable[[int], Any]
"""A compiled method, which takes the address of its member."""
