"""What is worked out about a front after the search: detail, robustness, sensitivities, and what holds it back."""
