"""IFC in and out: read a model into a Building, write results or the analysis model into a copy."""
