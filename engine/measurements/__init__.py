"""All about plans for measurements: exact for the normal mean, simulated for the others."""
