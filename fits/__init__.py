"""Scripts that fit the coefficients in hfctab/data. Run them from the checkout: python -m fits.transport."""
