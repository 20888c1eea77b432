"""The function that a method minimises, and the unknowns that it may move."""
