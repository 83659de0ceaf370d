"""Budgets worked out in full: of a model file or of a session, by the GUM and by Monte Carlo."""
