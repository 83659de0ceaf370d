"""The values that every layer shares: messages, fields, sessions, edits and assessments."""
