"""How much the reader takes. The whole WPI file is 1.3 MB, 870 rows and 150,000 cells."""

MAX_FILE_MB = 25
MAX_UNPACKED_MB = 150
MAX_PASTE_CHARACTERS = 1_000_000
MAX_SHEETS = 200
MAX_ROWS = 200_000
MAX_COLUMNS = 2_000
MAX_CELLS = 2_000_000  # Of all sheets together, from A1 to each one's last filled row and column.
MAX_CELL_CHARACTERS = 32_767  # Excel's own limit.
MAX_PDF_PAGES = 100
MAX_UNPACKING_SECONDS = 30
MAX_UNPACKING_MB = 768
