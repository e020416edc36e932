"""The steps from a study to its results. Each is one function, which reads files and writes files.

A rule's script calls one of them, and `gasdr.runner` calls them all in order. `folder` is always
the study's results folder. A module imports only what its own step needs: a job is redone when
anything that its script imports has changed, and pays for those imports when it starts.

Some steps need no module here, as one library function already does all of it: `solve_batch`,
`solve_pool`, `replay_pressures`, `write_ceiling`, `write_tables` and `write_figures`.

To add a step, with `bills` as the model:

1. Write its function here, a script in `scripts/`, and a rule whose params are just its arguments.
2. Call it from `gasdr.runner`.
3. List its file in `optional_results` or, if every study has it, in `FINAL_RESULTS`.
"""
