"""The choice of the answer, which `answer.json` records and the presentation only words."""
