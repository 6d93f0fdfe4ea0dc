"""Networks and probabilities in rows and columns: CSV, edge lists, matrices and workbooks."""
