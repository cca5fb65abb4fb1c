"""The wind climate and its statistics: pure functions on arrays."""
