"""A visit: one customer, place, room log and set of standards, with any number of instruments."""
