"""The `tdesign` command."""
