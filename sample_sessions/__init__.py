"""Sessions with synthetic readings, for the demo, the tests and the manual."""
