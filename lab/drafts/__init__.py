"""A session before it is issued: beginning, numbering, editing and setting aside."""
