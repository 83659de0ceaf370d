"""The parts that every procedure's forms are made of."""
