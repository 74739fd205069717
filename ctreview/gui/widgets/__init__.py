"""The controls, colours, preferences and worker thread that every part of the window uses."""
