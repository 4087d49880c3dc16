"""SNI 1729, structural steel, after AISC 360. The clause functions work in mm, N and MPa."""
