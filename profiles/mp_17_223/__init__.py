"""МП 17-223-2014, Rigaku Micro-Z ULS sulfur analysers."""
