"""The Lagrangian dual: its function, its optimum and the gap."""
