"""The HTML and drawing code that the pages of `pmod3d paper` and `pmod3d measure` share."""
