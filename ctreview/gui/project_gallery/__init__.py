"""The gallery across a project: opening its sessions, learning, Undo, and visiting a case."""
