"""The texts in three languages, and how values are put into words."""
