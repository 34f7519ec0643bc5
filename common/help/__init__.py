"""The files under docs/, served as the installation's own help."""
