"""From records to sections: the Jinja environment, the names that templates see, and tables."""
