"""The short form of a step: `error.limit = 0.5` and the like, written out as formulas."""
