"""How is a meaning said in English?"""
