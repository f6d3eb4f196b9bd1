"""Renames the functions of a WebAssembly module so that similar ones sort next to each other.

Usage: rank_functions.py MODULE

gzip finds repeats only within the last 32 kB, and the instances of one generic function are nearly
identical. Putting similar functions together makes the download about an eighth smaller. This
script replaces each function's name with its rank in such an order, and
`wasm-opt --reorder-functions-by-name` then moves the functions.
"""

import heapq
import io
import re
import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

HEADER_LENGTH = 8
CUSTOM_SECTION = 0
IMPORT_SECTION = 2
CODE_SECTION = 10
FUNCTION_NAMES = 1

# The suffix that tells one instance of a generic function from another.
INSTANCE_HASH = re.compile(rb"::h[0-9a-f]{16}.*")

# A run of code between calls, constants and accesses to locals, whose operands vary the most.
SHINGLE = re.compile(rb"[^\x10\x20\x21\x22\x41]{3,}")
SKETCH_SIZE = 128
# A shingle that more functions than this share says little about similarity, and is slow to count.
MAX_SHARERS = 200
# Two functions are similar if they share at least this fraction of the larger sketch.
MIN_SIMILARITY = 1 / 6


def read_number(stream: io.BytesIO) -> int:
    """Reads an unsigned LEB128 number."""
    number = shift = 0
    while True:
        byte = stream.read(1)[0]
        number |= (byte & 0x7F) << shift
        shift += 7
        if byte < 0x80:
            return number


def read_sized(stream: io.BytesIO) -> bytes:
    """Reads bytes that are preceded by their count."""
    return stream.read(read_number(stream))


def encode_number(number: int) -> bytes:
    """Encodes a number as unsigned LEB128."""
    if number < 0x80:
        return bytes([number])
    return bytes([number & 0x7F | 0x80]) + encode_number(number >> 7)


def encode_sized(content: bytes) -> bytes:
    return encode_number(len(content)) + content


def sections(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Yields the id and the content of each section, or of each subsection of the name section."""
    stream = io.BytesIO(content)
    while kind := stream.read(1):
        yield kind[0], read_sized(stream)


def function_names(name_section: bytes) -> dict[int, bytes]:
    stream = io.BytesIO(dict(sections(name_section))[FUNCTION_NAMES])
    return {read_number(stream): read_sized(stream) for _ in range(read_number(stream))}


def chain_similar(order: list[int], bodies: dict[int, bytes]) -> list[int]:
    """Reorders functions so that each is followed by the most similar one that is left.

    This is the nearest-neighbour heuristic. Similarity is estimated with bottom-k MinHash: a
    function's sketch is the smallest hashes of its shingles. Where no similar function is left,
    the next in `order` starts a new chain.
    """
    sketches = {
        index: heapq.nsmallest(SKETCH_SIZE, set(map(zlib.crc32, SHINGLE.findall(body))))
        for index, body in bodies.items()
    }
    sharers: defaultdict[int, set[int]] = defaultdict(set)
    for index, sketch in sketches.items():
        for shingle in sketch:
            sharers[shingle].add(index)

    chained: dict[int, None] = {}
    for current in order:
        while current not in chained:
            chained[current] = None
            shared: Counter[int] = Counter()
            for shingle in sketches[current]:
                sharers[shingle].discard(current)
                if len(sharers[shingle]) <= MAX_SHARERS:
                    shared.update(sharers[shingle])
            for nearest, count in shared.most_common(1):
                if count >= MIN_SIMILARITY * max(len(sketches[current]), len(sketches[nearest])):
                    current = nearest
    return list(chained)


def rank_functions(module: bytes) -> bytes:
    """Returns the module with a name section that holds only each defined function's rank."""
    name_prefix = encode_sized(b"name")
    names: dict[int, bytes] = {}
    kept = []
    for kind, content in sections(module[HEADER_LENGTH:]):
        if kind == CUSTOM_SECTION and content.startswith(name_prefix):
            names = function_names(content.removeprefix(name_prefix))
        else:
            kept.append((kind, content))

    # Imported functions take the first indices, and wasm-bindgen imports nothing else.
    import_count = read_number(io.BytesIO(dict(kept)[IMPORT_SECTION]))
    code = io.BytesIO(dict(kept)[CODE_SECTION])
    bodies = {import_count + index: read_sized(code) for index in range(read_number(code))}
    generic_names = {index: INSTANCE_HASH.sub(b"", names.get(index, b"")) for index in bodies}
    order = sorted(bodies, key=lambda index: (generic_names[index], len(bodies[index])))
    ranks = sorted((index, rank) for rank, index in enumerate(chain_similar(order, bodies)))
    entries = [encode_number(index) + encode_sized(b"%08d" % rank) for index, rank in ranks]
    subsection = encode_sized(encode_number(len(entries)) + b"".join(entries))
    kept.append((CUSTOM_SECTION, name_prefix + bytes([FUNCTION_NAMES]) + subsection))
    encoded = [bytes([kind]) + encode_sized(content) for kind, content in kept]
    return module[:HEADER_LENGTH] + b"".join(encoded)


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_bytes(rank_functions(path.read_bytes()))
