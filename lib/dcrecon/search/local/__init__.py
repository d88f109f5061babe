"""Searches that move one open switch at a time.

Read ``exchange.py`` first. ``anneal.py`` is the method for large feeders: it estimates each
exchange's change in loss with ``loop_prices.py``, and checks them with ``trunk_flows.py``.
"""
