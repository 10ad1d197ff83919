"""How the product fails: laws, distributions, the field spectrum and the requirement."""
