"""The files that users bring: tables, hulls and tanks."""
