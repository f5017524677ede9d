"""How often were rules, senses and pairs of senses seen?"""
