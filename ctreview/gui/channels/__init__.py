"""The montage: the further channels that are shown with the one that is reviewed."""
