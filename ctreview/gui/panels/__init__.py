"""The docked panels. They draw state and send intents."""
