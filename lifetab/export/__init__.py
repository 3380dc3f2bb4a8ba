"""`lifetab export`: workbooks and CSV files made from the published database."""
