"""The direct method (Aroian, 1968): exact probabilities of every way in which a plan can stop."""
