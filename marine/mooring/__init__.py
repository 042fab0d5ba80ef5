"""A single chain to a sinker: what it weighs and holds, and how it hangs."""
