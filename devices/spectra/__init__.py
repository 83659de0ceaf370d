"""Spectrum files: bytes in, the integral reflectance of МП 042 out."""
