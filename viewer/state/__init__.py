"""The dashboard's state, with no widgets: its parameters, background tasks and snapshots."""
