"""The dashboard as a served web page, whose URL encodes the current problem."""
