"""The methods that HPSO is compared with (§5.1), and random search as a baseline.

Read ``loops.py`` first: it is the encoding that they share. Then there is one file for each method.
"""
