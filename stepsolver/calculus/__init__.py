"""Numbers, formulas, derivatives and roots. Nothing here knows of text or formats."""
