"""JJG 863-2005, V-prism refractometers."""
