"""CSV and xlsx files, each cell as its user sees it."""
