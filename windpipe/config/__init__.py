"""The config file's schema. Imports nothing heavy, so that a run with nothing to do ends quickly."""
