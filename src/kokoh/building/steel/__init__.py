"""Steel sections and grades."""
