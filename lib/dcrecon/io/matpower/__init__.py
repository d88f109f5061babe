"""MATPOWER cases.

Read ``case.py`` first. ``matlab.py`` works out the file's matrices without running it.
"""

from dcrecon.moved import forward

__getattr__ = forward(__name__)
