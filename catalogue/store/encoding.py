"""How groups and polynomials are written into columns. docs/schema.md states the formats."""

import re
import struct
import zlib
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from operator import sub

from catalogue.graphs.automorphisms import Automorphism
from catalogue.graphs.cycles import Walk
from catalogue.momentum.kirchhoff import Kirchhoff

DECODING_ERRORS = (ValueError, TypeError, IndexError, AttributeError, zlib.error, struct.error)
"""What a decoder raises on a value that no encoder wrote."""

_WORD = 8


def encode_degrees(degrees: Iterable[int]) -> str:
    return ",".join(map(str, degrees))


def decode_degrees(text: str) -> tuple[int, ...]:
    return tuple(map(int, text.split(","))) if text else ()


def encode_generators(generators: Iterable[Automorphism]) -> str:
    return "; ".join(map(str, generators))


def decode_generators(text: str, vertex_count: int, edge_count: int) -> tuple[Automorphism, ...]:
    """
    >>> decode_generators("(0 1)(e1 -e2)", 2, 3)
    (Automorphism(vertices=(1, 0), edges=(1, 0, 2), signs=(-1, -1, 1), legs=()),)
    """
    generators = []
    for written in text.split("; ") if text else []:
        if not re.fullmatch(r"(\((\d+( \d+)+|e\d+( -?e\d+)+)\))+", written):
            raise ValueError("not in cycle notation")
        vertices, edges, signs = [*range(vertex_count)], [*range(edge_count)], [1] * edge_count
        for cycle in written[1:-1].split(")("):
            items = [int(item) for item in cycle.replace("e", "").split()]
            for item, image in pairwise([*items, items[0]]):
                if cycle.startswith("e"):
                    edges[abs(item) - 1] = abs(image) - 1
                    signs[abs(item) - 1] = 1 if item * image > 0 else -1
                else:
                    vertices[item] = image
        generators.append(Automorphism(tuple(vertices), tuple(edges), tuple(signs)))
    return tuple(generators)


def encode_kirchhoff(kirchhoff: Kirchhoff) -> tuple[bytes, bytes]:
    monomials, cycles = kirchhoff
    gaps = list(map(sub, monomials, [0, *monomials]))
    return _pack(gaps), _pack([cycle.edges for cycle in cycles] + [c.against for c in cycles])


def decode_kirchhoff(monomials: bytes, cycles: bytes) -> Kirchhoff:
    words = _unpack(cycles)
    half = len(words) // 2
    walks = [Walk(*pair) for pair in zip(words[:half], words[half:], strict=True)]
    return Kirchhoff(list(accumulate(_unpack(monomials))), walks)


def _pack(words: Sequence[int]) -> bytes:
    """All first bytes, then all second bytes, and so on: the zeros form runs that deflate well."""
    plain = struct.pack(f"<{len(words)}Q", *words)
    return compress(b"".join([plain[byte::_WORD] for byte in range(_WORD)]))


def compress(planes: bytes) -> bytes:
    """With small tables: clearing zlib's usual ones takes longer than a blob of this size does."""
    compressor = zlib.compressobj(level=3, wbits=12, memLevel=4)
    return compressor.compress(planes) + compressor.flush()


def _unpack(blob: bytes) -> tuple[int, ...]:
    planes = zlib.decompress(blob)
    count = len(planes) // _WORD
    plain = bytearray(len(planes))
    for byte in range(_WORD):
        plain[byte::_WORD] = planes[byte * count : (byte + 1) * count]
    return struct.unpack(f"<{count}Q", plain)
