"""Which sense of each word does the caption mean?"""
