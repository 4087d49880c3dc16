"""SNI 7860, the seismic provisions for steel buildings, after AISC 341. Forces are in N, lengths in mm."""
