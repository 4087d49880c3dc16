"""Finds sizes under which a building passes, by checking it again and again."""
