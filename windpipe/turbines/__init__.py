"""Power curves, the catalogue, and the rotor and drive-train models."""
