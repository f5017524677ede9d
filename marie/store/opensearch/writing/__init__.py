"""The one writer that hands out rows, and the many workers that write documents."""
