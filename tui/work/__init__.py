"""An open session: its workspace, and what can be done in it."""
