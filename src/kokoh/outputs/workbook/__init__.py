"""results.xlsx: the results as tables, for an engineer to sort, filter and calculate with."""
