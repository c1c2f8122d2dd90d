"""The stock that one year, repeated for ever, leaves unchanged; and the reference points that follow from it.

Arrays by age have the shape (ages, components, draws) here, and any of them may have 1 in place of `draws`.
A result that a draw does not have is NaN.
"""
