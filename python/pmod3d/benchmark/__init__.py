"""What `pmod3d bench` times: this module's kernels, blocks and link, and their peers.

A peer does comparable work with stock GNU Radio blocks or with NumPy.
"""
