"""The dose, drawn on the trace."""
