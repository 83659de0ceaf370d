"""The screens of an open session, built from its profile."""
