"""Sends test patterns, and turns the received frames into error rates, tables and figures."""
