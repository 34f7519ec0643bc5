"""The pages under Clauses: reading a clause, trying it, and writing an office's own."""
