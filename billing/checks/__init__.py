"""Verifying a bill's file, and the whole ledger."""
