"""Pure formulas and tables: no I/O and no texts."""
