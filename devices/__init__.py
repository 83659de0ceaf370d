"""Serial instruments and spectrum files: bytes in, readings out."""
