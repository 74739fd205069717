"""Types of event: turning to one, accepting a case as one, and Racine stages."""
