"""Reading tables, project files, and exports."""
