"""Sets a paper's blocks on A4 pages, as PDF/A-3b."""
