"""The protocol of the two-way link. It has no clock, and knows no block."""
