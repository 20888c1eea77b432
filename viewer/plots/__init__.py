"""One description of each line plot, which the page, the saved files and a recording all draw."""
