"""From an empty installation to a paid bill under the railways' clause, and under the highways'.

The WPI is as published. Other rates are made up. Each amount is worked out by hand in a comment.
"""
