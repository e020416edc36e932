# The quick part of `paper`: the baseline and the Type 1 tables.
based_on: paper
centralized: null
