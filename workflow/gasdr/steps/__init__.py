"""The steps from a study to its results. Each is one function, which reads files and writes files.

A rule's script calls one of them, and `gasdr.runner` calls them all in order. `folder` is always
the study's results folder. A module imports only what its own step needs: a job is redone when
anything that its script imports has changed, and pays for those imports when it starts.

Some steps need no module here, as one library function already does all of it: `solve_batch`,
`solve_pool`, `replay_pressures`, `write_ceiling`, `write_tables` and `write_figures`.
"""
