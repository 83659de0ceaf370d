"""The fixed menu of rules from which a lab builds its own procedure, and the short form of its file."""
