"""Signals, channels and trials that the tests and the measuring scripts share."""
