"""How are numbers, dates, measures, codes and designations written?"""
