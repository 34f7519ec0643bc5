"""A work plan as a spreadsheet: written to be filled in, and read back."""
