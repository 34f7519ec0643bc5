"""The arithmetic and the checks of RA bills. Nothing here writes to the database."""
