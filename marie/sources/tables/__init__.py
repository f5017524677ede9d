"""Which captions does a file of records hold?"""
