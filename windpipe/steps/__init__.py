"""The steps of an assessment: each applies the config to the library, and gives its tables and notes."""
