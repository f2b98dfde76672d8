"""The results of arXiv 2007.07675, computed afresh. Not part of the public interface."""
