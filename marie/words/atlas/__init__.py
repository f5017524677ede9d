"""Compiles the gazetteer. Only the build runs these modules."""
