"""Problem sets, rosters and hand work, as people save them."""
