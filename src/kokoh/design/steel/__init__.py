"""Steel members to SNI 1729, and their seismic rules to SNI 7860."""
