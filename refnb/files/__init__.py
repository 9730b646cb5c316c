"""What users open and save: tables, batch files, experiments, saved cases and reports."""
