"""Tables 1 to 4 of circular 40, para 16: one description of each, drawn on screen, in Excel and as a PDF."""
