"""Which captions probably show what was asked, though they do not state it?

query --> outline --> candidates --> alignment --> features --> model --> ranking --> explain
          its words   from the       soft          as numbers   a         the bands   why, and what
          and ties    postings       unification                probability           is assumed
"""
