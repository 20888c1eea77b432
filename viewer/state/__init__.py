"""What one browser tab is doing, with no widgets: its problem, its run and its background work."""
