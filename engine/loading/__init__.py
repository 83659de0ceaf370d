"""A profile's TOML into a Profile with compiled rules, or into all its faults."""
