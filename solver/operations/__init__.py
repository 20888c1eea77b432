"""What users do with a point set: rotate it, weigh it, and expand values in harmonics."""
