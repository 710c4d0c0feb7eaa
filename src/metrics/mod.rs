//! How near a ranking comes to known faults.
