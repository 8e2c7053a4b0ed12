"""Documents: built from a few kinds of block, and written as PDF or as a workbook."""
