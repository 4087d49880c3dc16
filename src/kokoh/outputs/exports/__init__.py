"""The analytical model, for other programs."""
