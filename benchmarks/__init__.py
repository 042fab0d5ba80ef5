"""Measurements against targets and peers. Run each from the checkout: python -m benchmarks.NAME"""
