"""МИ 206-80, dosing volumes of micro-dosers."""
