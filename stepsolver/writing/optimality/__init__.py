"""What the pages of extrema and hessian say, and in which order. The templates of those tasks word it."""
