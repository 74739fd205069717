"""The paragraph for a paper's methods section. Each subject is one function of the sessions' accounts."""
