"""A lab's work: drafts, issuing, the archive, the register and settings."""
