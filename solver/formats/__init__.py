"""Reading and writing files of points, including files from other programs.

`codecs` turns bytes into tables of numbers and back. `inference` decides which table holds the
points and what its columns mean. `reading` and `writing` join the two.
"""
