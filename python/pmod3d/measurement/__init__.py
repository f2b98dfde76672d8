"""Test patterns, and what is made of them."""
