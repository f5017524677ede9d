"""Other ways to say what a query says, each of which a caption may match."""
