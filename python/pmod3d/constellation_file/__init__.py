"""A user's own constellation in a file or an array: its points, or its states.

The reader never chooses between two readings that are equally likely. It refuses the table, and
says what to add.
"""
