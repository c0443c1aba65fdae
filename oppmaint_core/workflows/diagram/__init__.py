"""The geometry of the structure diagram: where its boxes and arrows go."""
