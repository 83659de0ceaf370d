"""Signing papers, the lab's keys, and checking who vouches for a paper."""
