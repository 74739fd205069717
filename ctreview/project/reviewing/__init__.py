"""One queue and one gallery across the sessions of a project."""
