"""report.html: one page that works offline and prints as a calculation report."""
