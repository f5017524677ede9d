"""Which words, numbers and names does a text hold, and where do its sentences end?"""
