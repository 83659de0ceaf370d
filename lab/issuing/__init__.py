"""Sealing a result and giving it out with its papers; its review, and checking its seal."""
