"""The read side of a library: sets of rows described by their terms, and the view that evaluates them."""
