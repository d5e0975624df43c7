"""Factors and divisors."""
