"""Which part of speech is each word?"""
