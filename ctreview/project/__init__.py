"""A project: a lab's folder, with its sessions, its design and its protocol."""
