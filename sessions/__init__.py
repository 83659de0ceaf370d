"""The session file: reading, writing, seals and safe storage."""
