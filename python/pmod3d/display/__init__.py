"""The live Poincaré sphere."""
