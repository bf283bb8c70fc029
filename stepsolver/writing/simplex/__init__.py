"""Which sentences and tables the page of simplex has. templates/simplex words them."""
