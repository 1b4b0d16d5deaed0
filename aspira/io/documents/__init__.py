"""Studies as YAML and JSON."""
