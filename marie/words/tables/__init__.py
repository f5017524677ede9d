"""Tables that are mapped into memory, and memories of what was looked up in them."""
