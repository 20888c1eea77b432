"""Everything a person sees: the page, the pictures and the command line."""
