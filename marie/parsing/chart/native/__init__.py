"""The chart and its ranker over flat arrays, in Cython. They give exactly what the plain ones give."""
