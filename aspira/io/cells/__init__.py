"""Any CSV file or workbook as cells with places. Nothing here knows what a study is."""
