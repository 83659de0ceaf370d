"""МП 042.М4-16, the TRM-3 infrared reflectometer."""
