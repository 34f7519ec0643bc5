"""A made-up division, built through the same services that its officers would use."""
