"""What a parameter may be, besides a real number."""

from typing import NamedTuple


class Coupling(NamedTuple):
    is_complex: bool = True
    shape: tuple[int | str, ...] = ()
    """Empty for a number, else rows and columns. A name is a symbolic number of flavours."""
    symmetry: int = 0
    """+1 for a symmetric matrix, −1 for an antisymmetric one."""
    is_hermitian: bool = False
