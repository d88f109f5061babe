"""The methods that HPSO is compared with (§5.1), and blind guessing as a control.

Read ``loops.py`` first: it is the coding that they share. Then there is one file for each method.
"""
