"""Blinding a project to treatment, and unblinding it."""
