"""What `pmod3d bench` times: our kernels, blocks and link, and the peers beside them."""
