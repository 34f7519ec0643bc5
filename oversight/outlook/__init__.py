"""Forecasts, what-ifs and charts. Nothing here is stored, so none of it can become a bill."""
