"""Feeders in CSV files and workbooks.

Read ``forms.py`` first: it makes a network of tables. On the way there, ``sheets.py`` finds the
cells, ``table.py`` and ``columns.py`` the header, and ``cells.py`` each value.
"""
