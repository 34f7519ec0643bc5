"""Checking claimed amounts against ours, and explaining the differences. docs/scrutiny.md has the method."""
