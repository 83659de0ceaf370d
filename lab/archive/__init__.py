"""Every session below the home: its index, which file stands, and searching."""
