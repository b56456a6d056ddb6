"""The fluids that go by the names of CoolProp, built from its coefficients."""
