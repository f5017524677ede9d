"""What tables does this workbook, database or zip hold? Each module is imported only when its kind is met."""
