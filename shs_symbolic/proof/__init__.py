"""Deciding identities."""
