"""The analyses across recordings: folder > members > one outcome each > summary."""
