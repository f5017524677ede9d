"""Which captions state what was asked, and why?"""
