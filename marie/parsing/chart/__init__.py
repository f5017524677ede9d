"""Which tree is the best one? The chart, its scores, and the fitted parse."""
