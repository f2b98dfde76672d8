"""Reads and writes two-channel recordings in files and pipes.

The formats are SigMF, WAV, NumPy, MATLAB, text tables, raw samples, and those of SDRangel and GNU
Radio's file_meta_sink. `reader.open_recording` and `writer.create_recording` are the entry points.

The sigmf package is not used here, because it cannot read from a pipe and Debian does not ship it.
The tests check this code against that package.
"""
