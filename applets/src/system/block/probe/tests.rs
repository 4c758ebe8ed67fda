//! Seeded damage to images.
