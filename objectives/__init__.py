"""What is wanted of a vessel. Each objective reads a closed design and gives one value a design, in SI units."""
