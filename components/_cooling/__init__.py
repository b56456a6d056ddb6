"""Absorption chillers from their datasheets, and what rejects their heat."""
