"""One document model, written as HTML, PDF, Word or a workbook."""
