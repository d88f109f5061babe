"""MATPOWER cases.

Read ``case.py`` first. ``matlab.py`` works out the file's matrices without running it.
"""
