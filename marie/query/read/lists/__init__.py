"""Queries that list their subjects: `tram lisbon`, `parks and gardens`."""
