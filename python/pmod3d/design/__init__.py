"""The seeded optimisers behind `pmod3d.optimize`. They also produced the built-in packings."""
