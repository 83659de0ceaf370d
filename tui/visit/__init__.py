"""A visit's own screens: its page, its plan, its room log, and issuing all that is ready."""
