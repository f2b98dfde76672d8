"""`pmod3d paper`: recomputes the results of arXiv 2007.07675. Not part of the public interface."""
