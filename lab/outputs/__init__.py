"""What else sessions are written into: labels, journals, files for machines, and a folder of papers."""
