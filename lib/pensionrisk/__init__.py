"""The models behind *Pension Risk, Reproduced*.

Import the module that you need: ``from pensionrisk import funding``.
Rates are fractions, never percent, and time is in years.
"""
