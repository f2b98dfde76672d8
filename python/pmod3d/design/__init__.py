"""The seeded optimisers that make the tables in data/. Not part of the public interface."""
