"""Flags, tower shadow, combined sensors and coverage."""
