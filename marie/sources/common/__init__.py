"""What all readers share: streams, encodings, dates and limits."""
