"""The review file: where it is kept, how it is read and written, and its older formats."""
