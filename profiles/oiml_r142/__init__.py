"""OIML R 142:2008, automated refractometers."""
