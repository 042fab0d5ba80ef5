"""Propeller series, their working points behind an engine, and cavitation."""
