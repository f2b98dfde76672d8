"""Two-channel recordings: SigMF, WAV, file_meta_sink's files, raw files and pipes.

The sigmf package is not used here, as it cannot read from a pipe and Debian does not ship it.
The tests check this code against it.
"""
