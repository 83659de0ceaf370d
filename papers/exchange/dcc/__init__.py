"""The digital calibration certificate: DCC 3.3.0, with quantities in D-SI 2.2.1."""
