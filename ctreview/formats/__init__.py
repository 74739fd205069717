"""Reading recordings and annotations, and writing exports."""
