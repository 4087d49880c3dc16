"""The views of the sizes that `kokoh size` proposes."""
