"""The functions that users call. Each opens any files, builds a `Request` and carries it out."""
