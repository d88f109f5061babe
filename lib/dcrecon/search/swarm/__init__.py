"""The paper's method (§4).

Read ``hpso.py`` first: it is the whole loop. Its two stages are ``selection.py`` (Eqs. 10 and 11,
Algorithm 1) and ``movement.py`` (Eqs. 12, 13, 19 and 20), which draws on ``levy.py`` (Eqs. 14 to
18). ``state.py`` holds the settings and the swarm's memory. The rest are variants.
"""

from dcrecon.moved import forward

__getattr__ = forward(__name__)
