"""Methods that prove their answer.

Read ``exhaustive.py`` first. ``misocp.py`` runs a solver on the model that ``cone.py`` builds.
"""
