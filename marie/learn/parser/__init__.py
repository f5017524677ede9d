"""How are the parser's counts and weights fitted?"""
