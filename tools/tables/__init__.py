"""Each of these seeded designers prints one table of data/."""
