"""The proposed edges, and the edge mode: onset and offset magnified side by side."""
