"""`./run drill`: fifty people at work while a web process, a worker and the database are killed.

Then the clock goes wrong, and the secret key is lost.
"""
