"""Bytes to a series, a histogram or a power curve."""
