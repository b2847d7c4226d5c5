"""The pool: many years that judge rare cold and the mean cost."""
