"""The procedure language: compile a profile, and judge a session by it."""
