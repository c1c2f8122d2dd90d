"""Close the loop: add surveys, and a rule's decisions and catches, to an analysis's own timeline.

The decisions are those of any projection (`analysis.model.management`), but they see a survey in place of the truth.
A `Fishery` is what stays the same for a stock, and a `History` is one rule's way through it. Years count from 0.
"""
