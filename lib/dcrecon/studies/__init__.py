"""Work made of many searches or flows.

Read ``trials.py`` first: with ``audit.py`` and ``statistics.py``, it compares methods. ``plan.py``,
``pareto.py``, ``screening.py`` and ``scenarios.py`` each answer one of an operator's questions.
"""

from dcrecon.moved import forward

__getattr__ = forward(__name__)
