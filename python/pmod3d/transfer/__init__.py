"""Carries files and byte streams over the link, in packets that each state their offset."""
