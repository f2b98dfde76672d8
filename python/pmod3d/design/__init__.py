"""The seeded optimisers behind `pmod3d.optimize`. They also made the shipped packings."""
