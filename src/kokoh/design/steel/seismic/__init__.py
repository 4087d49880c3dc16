"""What SNI 7860 asks of the steel members that resist the earthquake."""
