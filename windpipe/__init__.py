"""Wind resource and energy assessment."""
