"""What helps the reviewer: evidence, a classifier and random samples."""
