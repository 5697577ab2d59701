"""The hot loops of a build, compiled by Numba. Importing them compiles or loads them.

They take topologies of 2 to 16 loops, whose edges fit in one word, and check no bounds. The plain
methods in `graphs/` and `momentum/` give the same results for any graph, and need no start-up.

No module calls another's functions, because Numba's cache would not notice when those change.
Callers run them under `ctrl_c_deferred`. The sampler in `integrals/` shares `jit.py`.
`index_rows` is apart from the rest: it is the index algebra of `theory/`.
"""
