"""Descriptions of the line plots, shared by the dashboard, saved figures and exported pages."""
