"""A moored steel buoy: its hull, weights, loads, attitude on the chain, anodes and solar supply."""
