"""Load shedding, for when no configuration meets the limits.

Read ``shed.py`` first. It tries configurations, and ``knapsack.py`` chooses the loads in each.
"""

from dcrecon.moved import forward

__getattr__ = forward(__name__)
