"""Turn assessments into the files of an analysis.

`stock`, `recruits`, `plan` and `advice` each restate a part of one assessment as tables, `padding` and `members`
join several into an ensemble, `folder` puts the files together, and `saving` writes them.
"""
