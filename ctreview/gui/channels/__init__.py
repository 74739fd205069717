"""Other channels under the one that is reviewed."""
