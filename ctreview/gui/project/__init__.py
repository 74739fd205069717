"""The project: its page of sessions, its design and protocol, and the gallery across its sessions."""
