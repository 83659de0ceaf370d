"""Doubts: each kind once, for every procedure."""
