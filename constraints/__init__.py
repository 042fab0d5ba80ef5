"""What must hold. Each rule gives criteria that report their value, their limit and the margin between."""
