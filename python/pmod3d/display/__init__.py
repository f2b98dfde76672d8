"""The live Qt displays: the Poincaré sphere with its phase plane, and the link monitor."""
