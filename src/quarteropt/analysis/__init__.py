"""What a study means.

Each analysis is the module of its name. `part(study, index)` computes one job's share as plain JSON, and
`collect(study, parts)`, where there is one, joins them.
"""

from quarteropt.analysis.catalogue import analyse

__all__ = ["analyse"]
