"""`./run benchmark`. Each stage runs in a process of its own. docs/performance.md has the method."""
