"""The detector of isolated spikes."""
