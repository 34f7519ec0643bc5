"""The limits of a series that is made of others, whether it is stored or in a case file."""

MOST_PARTS = 30
DEEPEST_MEAN = 2  # Railways' other steel is the mean of three means.
