"""Two-channel recordings in files and pipes: SigMF, WAV, tables, raw, and other programs' own.

The sigmf package is not used here, as it cannot read from a pipe and Debian does not ship it.
The tests check this code against it.
"""
