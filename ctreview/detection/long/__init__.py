"""The detector of long seizures, such as convulsive ones."""
