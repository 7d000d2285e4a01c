"""Tables as LaTeX that can go into a paper as it is."""
