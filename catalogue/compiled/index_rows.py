"""Index algebra on terms that are rows of codes. `theory/tensors/bulk.py` writes and reads them.

A row lists factors, each as the code of its shape and then its indices: the symmetric ones, the
antisymmetric ones, and the links. It is brought to a form in which equal terms nearly always look
alike. Where they do not, a sum is longer than it need be, and still right.
"""

import numpy as np

from catalogue.compiled.jit import Table, Vector, helper, kernel, lean_helper

# The codes: the end of a row, summed indices from 1, vectors, free indices, and shapes.
END, VECTORS, FREE, SHAPES = 0, 256, 1024, 4096
METRIC, DELTA, GAMMA, RANKS = SHAPES, SHAPES + 1, SHAPES + 11, 32
"""Each size has its DELTA + k. An antisymmetrised product of n Dirac matrices is GAMMA + 4n, plus
1, 2 or 3 if γ5, P_L or P_R follows."""
ODD_TRACE = GAMMA + 4 * RANKS
FIELDS = ODD_TRACE + 1
LOOP_BITS = 6
"""One number counts the closed deltas, with so many bits for each size."""

MULTIPLY, DIFFERENTIATE, PAIR = range(3)
COLUMNS = 5

_APART, _PAIRED, _WIDTH = 127, 255, 1024
_FIVE, _LEFT = 1, 2
_CLOSED_FERMION_LINE = -4
_RECENT = 32
# The rows of the scratch table.
_START, _OWNER, _KIND, _PARTNER, _SEEN, _HASH, _NEXT, _ORDER, _PLACE, _NUMBER, _KEY, _SLOT = range(
    12
)
_SYMMETRIC, _ANTISYMMETRIC = 0, 1


@lean_helper
def _is_vector(code: int) -> bool:
    return VECTORS <= code < FREE


@lean_helper
def _copy(source: Vector, start: int, stop: int, target: Vector, at: int) -> int:
    for n in range(stop - start):
        target[at + n] = source[start + n]
    return at + stop - start


@lean_helper
def _put(stack: Vector, top: int, value: int) -> int:
    stack[top] = value
    return top + 1


@helper
def _with_room(array: Vector, used: int) -> Vector:
    larger = np.empty(2 * len(array), np.int64)
    _copy(array, 0, used, larger, 0)
    return larger


@lean_helper
def _absorbed(row: Vector, size: int, loops: Vector) -> int:
    """Carries out the metrics, deltas and unit matrices, and counts those that close a loop."""
    at = 0
    while at < size:
        if not METRIC <= row[at] <= GAMMA:
            at += 1
            continue
        a, b = row[at + 1], row[at + 2]
        is_gone = a == b and not _is_vector(a)
        if is_gone and DELTA <= row[at] < GAMMA:
            loops[1] += 1 << LOOP_BITS * (row[at] - DELTA)
        elif is_gone:
            loops[0 if row[at] == METRIC else 2] += 1
        elif not (_is_vector(a) and _is_vector(b)):
            for n in range(size):
                code = row[n]
                if code in (a, b) and not at < n < at + 3 and not _is_vector(code):
                    row[n], is_gone = a + b - code, True
                    break
        if is_gone:
            size = _copy(row, at + 3, size, row, at)
        else:
            at += 3
    return size


@lean_helper
def _rank(code: int) -> int:
    return (code - GAMMA) >> 2


@lean_helper
def _past(code: int, matrices: int) -> tuple[int, int]:
    """The sign, and what a product's γ5 or projector becomes on passing so many matrices."""
    hand = (code - GAMMA) & 3
    if matrices & 1 and hand:
        return (-1, hand) if hand == _FIVE else (1, hand ^ 1)
    return 1, hand


@lean_helper
def _hand_of_product(first: int, second: int) -> tuple[int, int]:
    sign, ours = _past(first, _rank(second))
    theirs = (second - GAMMA) & 3
    low, high = min(ours, theirs), max(ours, theirs)
    if low == _FIVE:
        return (sign, 0) if high == _FIVE else (-sign if high == _LEFT else sign, high)
    return (sign if low == 0 or low == high else 0), high


@lean_helper
def _transposed(row: Vector, at: int) -> int:
    """Turns a product of Dirac matrices round, and returns the sign."""
    rank = _rank(row[at])
    sign, hand = _past(row[at], rank)
    row[at] = GAMMA + 4 * rank + hand
    row[at + rank + 1], row[at + rank + 2] = row[at + rank + 2], row[at + rank + 1]
    return -sign if (rank + 1) & 2 else sign


@lean_helper
def _neighbours(row: Vector, size: int) -> tuple[int, int, int]:
    """Two products of Dirac matrices that follow each other, or −1, and the sign to turn them."""
    for first in range(size):
        if GAMMA < row[first] < ODD_TRACE:
            ours = first + _rank(row[first]) + 1
            for second in range(first, size):
                if GAMMA < row[second] < ODD_TRACE:
                    theirs = second + _rank(row[second]) + 1
                    if row[ours + 1] == row[theirs]:
                        return first, second, 1
                    if row[ours] == row[theirs + 1]:
                        return second, first, 1
                    if first != second and row[ours + 1] == row[theirs + 1]:
                        return first, second, _transposed(row, second)
                    if first != second and row[ours] == row[theirs]:
                        return first, second, _transposed(row, first)
    return -1, -1, 1


@lean_helper
def _traced(row: Vector, size: int, at: int, stack: Vector, top: int) -> tuple[int, int]:
    """Pushes the row with a closed product's trace. Returns the new top, and the factor."""
    rank, hand, half = _rank(row[at]), (row[at] - GAMMA) & 3, _CLOSED_FERMION_LINE // 2
    top = _copy(row, at + rank + 3, size, stack, _copy(row, 0, at, stack, top))
    if rank == 4 and hand:
        top = _copy(row, at + 1, at + 5, stack, _put(stack, top, ODD_TRACE))
        return top, 2 * half if hand == _FIVE else -half if hand == _LEFT else half
    return top, half if rank == 0 and hand >= _LEFT else 0


@lean_helper
def _next_pairing(mates: Vector, left: int, right: int, least: int) -> bool:
    """Counts on. `mates` has the right index of each left one, or −1."""
    place = left - 1
    while place >= 0:
        mates[place] += 1
        if mates[place] == right:
            place -= 1
            continue
        is_taken = False
        for earlier in range(place):
            is_taken |= mates[place] >= 0 and mates[earlier] == mates[place]
        if not is_taken:
            if place == left - 1:
                return True
            place += 1
            mates[place] = least - 1
    return False


@lean_helper
def _joined(
    row: Vector, size: int, first: int, second: int, mates: Vector, stack: Vector, top: int
) -> tuple[int, int]:
    """Pushes one term of Wick's theorem for {iγ, iγ} = −2g. Returns the new top, and the sign."""
    left, right = _rank(row[first]), _rank(row[second])
    sign, hand = _hand_of_product(row[first], row[second])
    for n in range(size):
        if not (first <= n < first + left + 3 or second <= n < second + right + 3):
            top = _put(stack, top, row[n])
    swaps, taken, pairs = 0, 0, 0
    for a in range(left - 1, -1, -1):
        if mates[a] >= 0:
            b = mates[a]
            stack[top] = METRIC
            top = _put(stack, _put(stack, top + 1, row[first + 1 + a]), row[second + 1 + b])
            # The matrices that are still between the two, and the sign of the anticommutator.
            swaps += left - 1 - a - pairs + 1
            for between in range(b):
                swaps += 1 - (taken >> between & 1)
            taken, pairs = taken | 1 << b, pairs + 1
    top = _put(stack, top, GAMMA + 4 * (left + right - 2 * pairs) + hand)
    for a in range(left):
        if mates[a] < 0:
            top = _put(stack, top, row[first + 1 + a])
    for b in range(right):
        if not taken >> b & 1:
            top = _put(stack, top, row[second + 1 + b])
    stack[top] = row[first + left + 1]
    stack[top + 1] = row[second + right + 2]
    return top + 2, -sign if swaps % 2 else sign


@lean_helper
def _linked(row: Vector, size: int, shapes: Table, s: Table) -> int:
    """Finds the two places of each summed index. Returns the number of factors, or −1 for zero.

    A shape has its numbers of the three kinds of index, and 1 if it is traceless.
    """
    count, at, is_zero = 0, 0, False
    while at < size:
        shape = row[at] - SHAPES
        symmetric, both = shapes[shape, 0], shapes[shape, 0] + shapes[shape, 1]
        s[_START, count], s[_PARTNER, at] = at, 0
        for n in range(both + shapes[shape, 2]):
            at += 1
            s[_OWNER, at], s[_PARTNER, at] = count, 0
            s[_KIND, at] = _SYMMETRIC if n < symmetric else 1 if n < both else 2 + n - both
            other = s[_SEEN, row[at]]
            if other:
                s[_PARTNER, at], s[_PARTNER, other] = other, at
                is_zero |= n >= both and s[_OWNER, other] == count and shapes[shape, 3] > 0
            elif not _is_vector(row[at]):
                s[_SEEN, row[at]] = at
        count, at = count + 1, at + 1
    s[_START, count] = size
    for n in range(size):
        if row[n] < SHAPES:
            s[_SEEN, row[n]] = 0
    return -1 if is_zero else count


@lean_helper
def _mixed(value: int) -> int:
    value = (value ^ value >> 31) * 0x2545F4914F6CDD1D
    return value ^ value >> 29


@lean_helper
def _ties(s: Table, count: int) -> tuple[int, int]:
    """How many pairs of linked factors look alike, and the least hash among them."""
    ties, least = 0, 0
    for a in range(count):
        for b in range(a if s[_PLACE, a] else 0):
            if s[_HASH, a] == s[_HASH, b]:
                least = min(least, s[_HASH, a]) if ties else s[_HASH, a]
                ties += 1
    return ties, least


@lean_helper
def _ordered(row: Vector, s: Table, count: int, other_way: bool) -> bool:
    """Orders the factors by what they are linked to. Returns whether a tie had to be broken."""
    for factor in range(count):
        value, links = _mixed(row[s[_START, factor]]), 0
        for at in range(s[_START, factor] + 1, s[_START, factor + 1]):
            if s[_PARTNER, at]:
                links += 1
            else:
                value += _mixed((row[at] * 8 + s[_KIND, at]) << 16)
        s[_HASH, factor], s[_PLACE, factor] = value, links
    was_tied, (ties, least) = False, _ties(s, count)
    while ties:
        for factor in range(count):
            value = _mixed(s[_HASH, factor])
            for at in range(s[_START, factor] + 1, s[_START, factor + 1]):
                other = s[_PARTNER, at]
                if other:
                    kinds = s[_KIND, at] * 16 + s[_KIND, other] * 2 + (s[_OWNER, other] == factor)
                    value += _mixed(s[_HASH, s[_OWNER, other]] + kinds + 1)
            s[_NEXT, factor] = value
        for factor in range(count):
            s[_HASH, factor] = s[_NEXT, factor]
        before, (ties, least) = ties, _ties(s, count)
        if ties >= before:
            first, last, tied = -1, -1, 0
            for factor in range(count):
                if s[_HASH, factor] == least:
                    first, last, tied = first if tied else factor, factor, tied + 1
            s[_HASH, last if other_way and tied == 2 else first] += 1
            was_tied, (ties, least) = True, _ties(s, count)
    for factor in range(count):
        place = factor
        while place and s[_HASH, s[_ORDER, place - 1]] > s[_HASH, factor]:
            s[_ORDER, place], place = s[_ORDER, place - 1], place - 1
        s[_ORDER, place] = factor
    for place in range(count):
        s[_PLACE, s[_ORDER, place]] = place
    return was_tied


@lean_helper
def _written(row: Vector, s: Table, count: int, out: Vector, at: int) -> int:
    """With the slots in order, and the summed indices numbered. Returns the sign, or 0."""
    sign, summed = 1, 0
    for n in range(s[_START, count]):
        s[_NUMBER, n] = 0
    for place in range(count):
        start, stop = s[_START, s[_ORDER, place]], s[_START, s[_ORDER, place] + 1]
        out[at], at, start = row[start], at + 1, start + 1
        while start < stop:
            kind, size = s[_KIND, start], 0
            while start < stop and s[_KIND, start] == kind:
                key = row[start]
                other = s[_PARTNER, start]
                if other:
                    key = (s[_PLACE, s[_OWNER, other]] + 1) * 64 + s[_KIND, other]
                    key = key * SHAPES + (s[_NUMBER, start] or VECTORS + min(start, other))
                n = size
                while n and s[_KEY, n - 1] > key:
                    s[_KEY, n], s[_SLOT, n], n = s[_KEY, n - 1], s[_SLOT, n - 1], n - 1
                    sign = -sign if kind == _ANTISYMMETRIC else sign
                s[_KEY, n], s[_SLOT, n], size, start = key, start, size + 1, start + 1
            for n in range(size):
                slot, key = s[_SLOT, n], s[_KEY, n]
                other = s[_PARTNER, slot]
                if n and kind == _ANTISYMMETRIC:
                    alike = other > 0 and key // SHAPES == s[_KEY, n - 1] // SHAPES
                    if key == s[_KEY, n - 1] or (alike and s[_KIND, other] == _SYMMETRIC):
                        return 0
                if other and not s[_NUMBER, slot]:
                    summed += 1
                    s[_NUMBER, slot] = s[_NUMBER, other] = summed
                out[at], at = s[_NUMBER, slot] if other else row[slot], at + 1
    out[at] = END
    return sign


@lean_helper
def _are_equal(rows: Vector, first: int, second: int) -> bool:
    while rows[first] == rows[second] and rows[first] != END:
        first, second = first + 1, second + 1
    return bool(rows[first] == rows[second])


@lean_helper
def _normal(row: Vector, size: int, shapes: Table, s: Table, out: Vector, at: int) -> int:
    """A tie is broken both ways, which shows most terms that a symmetry makes zero."""
    count, sign = _linked(row, size, shapes, s), 0
    for way in range(2 if count >= 0 else 0):
        was_tied = _ordered(row, s, count, way > 0)
        own = _written(row, s, count, out, at + way * (size + 1))
        if way:
            return 0 if own != sign and (not own or _are_equal(out, at, at + size + 1)) else sign
        sign = own
        if not sign or not was_tied:
            break
    return sign


@lean_helper
def _pushed(stack: Vector, top: int, end: int, factor: int, loops: Vector) -> int:
    stack[end], stack[end + 1], stack[end + 2], stack[end + 3] = (
        end - top,
        factor,
        loops[0],
        loops[1],
    )
    return end + 4 if factor else top


@helper
def _starts(rows: Vector) -> Vector:
    starts, count = np.empty(len(rows) + 1, np.int64), 1
    starts[0] = 0
    for at in range(len(rows)):
        if rows[at] == END:
            starts[count], count = at + 1, count + 1
    return starts[:count]


@kernel
def transformed(step: int, left: Vector, right: Vector, shapes: Table) -> tuple[Vector, Vector]:
    """The rows that a step makes, and five numbers for each.

    MULTIPLY takes each left row with each right one. DIFFERENTIATE puts the index right[1] for one
    vector right[0]. PAIR contracts a row's first vector v with one other, w. The numbers are the
    left row, the right row or else FREE·v + w, a factor, the power of d and the closed deltas.
    """
    ours, theirs = _starts(left), _starts(right)
    out, found = np.empty(8 * _WIDTH, np.int64), np.empty(_WIDTH, np.int64)
    stack, row = np.empty(4 * _WIDTH, np.int64), np.empty(_WIDTH, np.int64)
    mates, loops, recent = np.empty(64, np.int64), np.empty(3, np.int64), np.empty(64, np.int64)
    s = np.empty((_SLOT + 1, SHAPES), np.int64)
    for code in range(SHAPES):
        s[_SEEN, code] = 0
    used = count = 0
    for i in range(len(ours) - 1):
        start, stop, first_vector = ours[i], ours[i + 1] - 1, -1
        for j in range(len(theirs) - 1 if step == MULTIPLY else stop - start):
            if step == DIFFERENTIATE and left[start + j] != right[0]:
                continue
            if step == PAIR and not _is_vector(left[start + j]):
                continue
            if step == PAIR and first_vector < 0:
                first_vector = j
                continue
            top, tag = _copy(left, start, stop, stack, 0), 0
            if step == MULTIPLY:
                for at in range(theirs[j], theirs[j + 1] - 1):
                    top = _put(stack, top, right[at] + _APART * (right[at] < VECTORS))
                tag = j
            elif step == DIFFERENTIATE:
                stack[j] = right[1]
            else:
                tag = stack[first_vector] * FREE + stack[j]
                stack[first_vector] = stack[j] = _PAIRED
            # Above each row on the stack: its length, its factor, and its two counts of loops.
            stack[top], stack[top + 1], stack[top + 2], stack[top + 3] = top, 1, 0, 0
            top += 4
            while top:
                size, factor = stack[top - 4], stack[top - 3]
                loops[0], loops[1], loops[2] = stack[top - 2], stack[top - 1], 0
                top -= size + 4
                size = _absorbed(row, _copy(stack, top, top + size, row, 0), loops)
                for _ in range(loops[2]):
                    factor *= _CLOSED_FERMION_LINE
                first, second, sign = _neighbours(row, size)
                if first >= 0:
                    factor, a, b = factor * sign, _rank(row[first]), _rank(row[second])
                    if first == second:
                        end, sign = _traced(row, size, first, stack, top)
                        top = _pushed(stack, top, end, factor * sign, loops)
                        continue
                    sign, hand = _hand_of_product(row[first], row[second])
                    is_trace = row[first + a + 1] == row[second + b + 2]
                    # Without γ5, only the terms in which all matrices are paired have a trace.
                    least = 0 if is_trace and (not hand or a + b < 4) else -1
                    if not sign or (least == 0 and a != b) or (is_trace and (a + b) & 1):
                        continue
                    for n in range(a):
                        mates[n] = n if least == 0 else -1
                    while True:
                        if top + 2 * _WIDTH > len(stack):
                            stack = _with_room(stack, top)
                        end, sign = _joined(row, size, first, second, mates, stack, top)
                        top = _pushed(stack, top, end, factor * sign, loops)
                        if not _next_pairing(mates, a, b, least):
                            break
                    continue
                if used + 2 * _WIDTH > len(out):
                    out = _with_room(out, used)
                factor *= _normal(row, size, shapes, s, out, used)
                if not factor:
                    continue
                # Equal rows of one origin are added here, where it is cheap.
                for n in range(count - 1, max(count - _RECENT, -1), -1):
                    at = n * COLUMNS
                    if found[at] != i or (step == MULTIPLY and found[at + 1] != j):
                        break
                    alike = found[at + 3] == loops[0] and found[at + 4] == loops[1]
                    if alike and found[at + 1] == tag and _are_equal(out, recent[n % 64], used):
                        found[at + 2], factor = found[at + 2] + factor, 0
                        break
                if factor:
                    at = count * COLUMNS
                    if at + COLUMNS > len(found):
                        found = _with_room(found, at)
                    found[at], found[at + 1], found[at + 2] = i, tag, factor
                    found[at + 3], found[at + 4] = loops[0], loops[1]
                    recent[count % 64], used, count = used, used + size + 1, count + 1
    return out[:used], found[: count * COLUMNS]
