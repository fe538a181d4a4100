"""The suite of devices: its references, the sides that run it, and the search for settings."""
