//! What the richer operators make of small models.
