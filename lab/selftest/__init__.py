"""What the self-test holds an installed copy to. `api.selftest` runs it."""
