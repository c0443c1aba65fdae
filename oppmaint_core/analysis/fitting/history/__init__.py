"""The first step of learning turns a type's timelines into arrays."""
