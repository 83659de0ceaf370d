"""Files for other systems: the Russian registry's upload file, and a journal for spreadsheets."""
