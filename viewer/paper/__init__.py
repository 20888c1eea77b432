"""The tables and figures of Xiao and An (2019), computed again."""
