"""Editing intervals at the cursor."""
