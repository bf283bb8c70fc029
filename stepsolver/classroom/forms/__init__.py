"""The answer form and the practice page, each one HTML file that needs nothing else."""
