"""The recovery problem, and the methods that search it.

Read ``problem.py`` first (Eq. 9), then the paper's method in ``swarm/``. ``methods.py`` lists every
method, and ``result.py`` is what each gives back. The other folders go beyond the paper's method.
"""

from dcrecon.moved import forward

__getattr__ = forward(__name__)
