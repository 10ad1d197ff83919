"""The page, the PDF and the workbook, drawn from a stored result."""
