"""Keys, certificates and PDF signatures. Nothing here reads the database.

Import `pades`, `inspection` and `timestamps` late: pyHanko would slow the start of every command.
"""

import logging
import warnings

# pyHanko imports DSA, which we never use, and logs a traceback for each bad file that we report.
warnings.filterwarnings("ignore", message="DSA is deprecated")
for name in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(name).setLevel(logging.CRITICAL)
