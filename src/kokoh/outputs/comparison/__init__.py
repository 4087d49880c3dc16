"""Variants side by side: in the terminal, in one page and as JSON."""
