"""The compiled dynamic programme for stepwise pumps."""
