"""Files on disk: TOML reading and writing, safe storage, settings and the register of standards."""
