"""Which phrases may join, and by which relations?"""
