"""Scene files, data tables, imports and exports."""
