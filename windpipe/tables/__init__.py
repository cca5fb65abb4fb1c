"""The schemas of the result tables."""
