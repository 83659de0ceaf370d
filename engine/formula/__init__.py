"""Formulas: their names and units checked once, then evaluated and written out from the same tree."""
