"""Data in, figure out, for pages and reports alike.

A figure is Plotly's plain dictionary form, which is far quicker to build five times a second than
its validated objects; the tests validate every one.
"""
