"""The reader of tables: from CSV, edge lists, workbooks and data frames to rows and roles."""
