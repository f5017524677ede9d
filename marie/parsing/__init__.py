"""What does this sentence mean? Tokens, tags, the chart, semantics, fragments and fitting."""
