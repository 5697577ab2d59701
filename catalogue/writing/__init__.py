"""Writing files: `figures` for pictures, `tables` for exports, and one module for each format.

An export format has `write(request)`, which yields the text of the file piece by piece.
"""
