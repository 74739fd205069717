"""The open review: who owns it, and the feed through which widgets see it."""
