"""The widgets: a folder for each, with its Python, JavaScript and CSS, beside the shared ``kit/``.

Read ``base.py`` first, then ``plan/``, a small example.
"""
