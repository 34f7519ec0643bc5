"""Throwaway installations on loopback, for the benchmark, the drill and the tests."""
