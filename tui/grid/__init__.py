"""Like instruments side by side: a row for each point and reading, a column for each session."""
