"""The lab's standards: keeping them, and importing a list of them."""
