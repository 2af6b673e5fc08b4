"""Scripts that fit the coefficients in hfctab/data and compare the result with measurements.

Run them in the checkout: python -m fits.transport, python -m fits.validation.
"""
