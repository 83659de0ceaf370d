"""Digital signatures on the papers. Only `adding`, `checking`, `keys` and `signers` need the extra `sign`."""
