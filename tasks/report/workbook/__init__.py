"""The indexes as an Excel workbook."""
