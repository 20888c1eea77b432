"""Operations on a point set: rotating it, fitting weights, and expanding values in harmonics."""
