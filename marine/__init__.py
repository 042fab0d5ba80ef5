"""Physics of small vessels, in SI units, a batch of designs at a time. It knows nothing of studies."""
