"""MARIE finds photos by what their captions mean."""
