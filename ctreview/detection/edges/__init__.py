"""Where a discharge begins and ends, whatever found it."""
