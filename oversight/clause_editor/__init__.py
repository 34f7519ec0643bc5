"""An office's own clause before it is saved: the draft, its file, and a trial calculation."""
