"""Point files: reading anyone's, and writing ours.

`codecs` turns bytes into tables of numbers and back. `inference` settles which table holds the
points and what its columns mean. `reading` and `writing` join the two.
"""
