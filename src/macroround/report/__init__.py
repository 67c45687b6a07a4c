"""The report: one HTML page and one workbook, made from a round's stored results."""
