"""Bench helpers: the tables and conversions that the procedures call for beside the readings."""
