"""Reads and writes a user's own constellation, as a table of points or of polarization states.

The reader never guesses between two equally likely interpretations of a table. It refuses the
table, and says what to add.
"""
