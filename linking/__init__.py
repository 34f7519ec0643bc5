"""A change of base: choosing a link, seeing its effect in rupees, proposing it and adopting it."""
