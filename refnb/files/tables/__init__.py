"""Any CSV or XLSX table, in and out."""
