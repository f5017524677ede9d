"""Which captions hold part of what was asked?"""
