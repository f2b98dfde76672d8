"""The protocol of the two-way link. It uses no blocks, and its caller supplies the time."""
