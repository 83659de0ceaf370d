"""The procedures: one profile.toml each, the rules that it names, and the engine that applies them."""
