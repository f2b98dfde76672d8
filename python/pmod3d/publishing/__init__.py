"""What the pages of `paper` and `measure` share."""
